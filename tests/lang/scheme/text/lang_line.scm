#lang sicp
(+ 1 2) ; => 3
