; flags: --echo
(assert (= 1 1))
(guard (e (#t (error-object-irritants e))) (assert #f 'why 2)) ; => (why 2)
(assert (= 1 2)) ; error: assertion failed
