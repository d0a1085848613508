; A counter: set! returns the value that it stores.
(define (make) (let ((count (new 0))) (λ () (set! count (add1 (deref count))))))
(let ((next (make))) (begin (next) (next)))
