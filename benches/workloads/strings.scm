;; Strings: joins, cuts and changes the case of short ones, and hashes their characters.

(define (hash-text text start)
  (do ((i 0 (+ i 1))
       (hash start (remainder (+ (* hash 31) (char->integer (string-ref text i))) 1000003)))
      ((= i (string-length text)) hash)))

(define (run count)
  (let next ((i 1) (hash 0))
    (if (> i count)
        hash
        (let* ((line (string-append "item " (number->string i)
                                    " of the list, code " (number->string hash)))
               (label (string-append (string-upcase (substring line 0 4)) (substring line 4 20))))
          (next (+ i 1) (hash-text label (+ hash (string-length line))))))))

(display (run 400000))
