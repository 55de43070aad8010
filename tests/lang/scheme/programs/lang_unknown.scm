#lang typed/racket
; error: `#lang typed/racket` is not supported
