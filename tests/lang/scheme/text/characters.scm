(write (map char->integer '(#\a #\A #\( #\x #\x3bb #\space #\Newline #\null #\delete)))
(newline) ; => (97 65 40 120 955 32 10 0 127)
