; flags: --echo
(let loop ((i 0) (all '())) (if (= i 3) all (loop (+ i 1) (cons i all)))) ; => (2 1 0)
(let depth ((n 3)) (if (= n 0) 0 (+ 1 (depth (- n 1))))) ; => 3
(let abs ((n (abs -4))) n) ; => 4
(let same ((same 7)) same) ; => 7
(map (lambda (f) (f))
     (let loop ((i 0)) (if (= i 2) '() (cons (lambda () i) (loop (+ i 1)))))) ; => (0 1)
