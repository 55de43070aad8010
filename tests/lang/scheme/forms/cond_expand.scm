; flags: --echo
(cond-expand (r7rs 1) (else 2)) ; => 1
(cond-expand ((and r7rs (not bombardo)) 1) ((or nothing (and)) 2)) ; => 2
(cond-expand ((library (no such)) 1) ((library (scheme char)) 2)) ; => 2
(cond-expand (nothing (undefined)))
(cond-expand (ratios (define x 3) (define y 4)))
(let () (cond-expand ((or) 0) (else (define z 5))) (list x y z)) ; => (3 4 5)
