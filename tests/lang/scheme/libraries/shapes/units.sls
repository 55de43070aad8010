(define-library (shapes units) (export unit) (import (scheme base)) (begin (define unit 'cm)))
