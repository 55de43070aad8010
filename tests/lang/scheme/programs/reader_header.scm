;; DrRacket keeps its settings
;; in the first three lines.
#reader(lib "htdp-beginner-reader.ss" "lang")((modname sample) (read-case-sensitive #t))
(display 'ran) ; => ran
