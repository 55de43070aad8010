; flags: --echo
(import (scheme base))
(define events '())
(define (note event) (set! events (cons event events)))
(define (noted) (let ((all (reverse events))) (set! events '()) all))
(define (within name thunk)
  (dynamic-wind (lambda () (note (list 'in name))) thunk (lambda () (note (list 'out name)))))
(within 'a (lambda () 'result))                               ; => result
(noted)                                                       ; => ((in a) (out a))
(call/cc (lambda (k) (within 'a (lambda () (within 'b (lambda () (k 'left))))))) ; => left
(noted)                                                       ; => ((in a) (in b) (out b) (out a))
;; A jump between siblings leaves their common extent alone.
(within 'a (lambda ()
             (let ((k (within 'b (lambda () (call/cc values)))))
               (if k (within 'c (lambda () (k #f))) 'done)))) ; => done
(noted)
; => ((in a) (in b) (out b) (in c) (out c) (in b) (out b) (out a))
(guard (e (#t (note e) (noted))) (within 'a (lambda () (raise 'caught))))
; => ((in a) (out a) caught)
