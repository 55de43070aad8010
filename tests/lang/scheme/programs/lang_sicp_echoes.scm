;; Comments may come first.
#lang sicp
(inc 1) ; => 2
(list true false nil) ; => (#t #f ())
