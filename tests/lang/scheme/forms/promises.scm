; flags: --echo
(define runs 0)
(define p (delay (begin (set! runs (+ runs 1)) runs)))
(list runs (force p) (force p) runs) ; => (0 1 1 1)
(list (promise? p) (promise? 1) (force 1) (eq? p (make-promise p))) ; => (#t #f 1 #t)
(promise? (force (delay (delay 1)))) ; => #t
(define countdown 3)
(define q (delay (if (= countdown 0) 'bottom (begin (set! countdown (- countdown 1)) (force q) 'top))))
(force q) ; => bottom
(define attempts 0)
(define r (delay (begin (set! attempts (+ attempts 1)) (if (= attempts 1) (raise 'once) attempts))))
(guard (e (#t (force r))) (force r)) ; => 2
