(write (map string->symbol '("" "." "2" "+i" "+NaN.0x" ",a" "#a" "a|b" "a\\b" "1+" "+")))
(newline) ; => (|| |.| |2| |+i| |+NaN.0x| |,a| |#a| |a\|b| |a\\b| 1+ +)
