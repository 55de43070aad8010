;; Reading a large file: looks at each line of a log, which the runner has written.

(define (warning? line)
  (string=? (substring line 0 4) "warn"))

(define (total-warnings port)
  (do ((line (read-line port) (read-line port))
       (total 0 (if (warning? line) (+ total (string-length line)) total)))
      ((eof-object? line) total)))

(display (call-with-input-file "log.txt" total-warnings))
