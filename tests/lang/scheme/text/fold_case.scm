#!fold-case
(WRITE '(Abc Straße |Abc| #\A)) (NEWLINE)  ; => (abc strasse Abc #\A)
#!no-fold-case
(write 'Abc) (newline)                     ; => Abc
