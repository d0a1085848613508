; An alias: two names for one cell.
(let ((a (new 1))) (let ((b a)) (begin (set! b 2) (deref a))))
