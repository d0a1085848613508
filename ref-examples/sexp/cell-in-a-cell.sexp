; A cell that holds a cell.
(let ((outer (new (new 1)))) (begin (set! (deref outer) 2) (deref (deref outer))))
