; flags: --echo
(define-syntax in-order
  (syntax-rules () ((_ last) last) ((in-order first . rest) (let ((x first)) (in-order . rest)))))
(let ((x 'mine)) (in-order (display 1) (display 2) x)) ; => 12mine
(define-syntax choose
  (syntax-rules (else)
    ((_) #f)
    ((_ (else . steps)) (begin . steps))
    ((_ (test . steps) . others) (if test (begin . steps) (choose . others)))))
(list (choose ((> 0 1) 'a) ((< 0 1) 'b 'c)) (choose (#f 1) (else 2)) (choose (#f 1))) ; => (c 2 #f)
(define-syntax for
  (syntax-rules (:= to downto do)
    ((_ i := a to b do . steps) (let ((end b)) (do ((i a (+ i 1))) ((> i end) (newline)) . steps)))
    ((_ i := a downto b do . steps) (let ((end b)) (do ((i a (- i 1))) ((< i end) (newline)) . steps)))))
(for end := 1 to 3 do (display end) (display ",")) ; => 1,2,3,
(for i := 3 downto 1 do (display i)) ; => 321
