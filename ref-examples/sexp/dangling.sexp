; `b` is an alias of `a`, so it dangles once `a` is freed.
(let* ((a (new 1))
       (b a))
  (free a)
  (deref b))
