//! The EOPL languages and the s-expression language.

use crate::support::{on, printed};

/// `!` before a kind of error, or else the value.
fn check(language: &str, cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        for engine in ["vm", "stepper"] {
            let result = on(&format!("run --json --lang {language} --engine {engine}"), program).json();
            let found = result["value"]
                .as_str()
                .map_or_else(|| format!("!{}", result["error"]["kind"].as_str().unwrap()), str::to_owned);
            assert_eq!(found, *expected, "{program} on {engine}");
        }
        if *expected != "!syntax" {
            let status =
                on("run --lang ref --untyped", &printed(&format!("translate --lang {language}"), program))
                    .status;
            assert_eq!(status, i32::from(expected.starts_with('!')), "{program}");
        }
    }
}

#[test]
fn the_words_for_pairs_are_names_in_the_languages_without_pairs() {
    for language in ["explicit-refs", "implicit-refs"] {
        assert_eq!(
            on(&format!("run --lang {language}"), "let left = 1 in let newpair = 2 in -(left, newpair)").out,
            "-1\n"
        );
    }
}

const BOTH: [(&str, &str); 16] = [
    ("-(-(i, v), x)", "-14"),
    ("let x = -(x, 1) in let x = -(x, -5) in x", "14"),
    ("let x-1 = 7 in -(x-1,-1)", "8"),
    ("let a-b = 1 in let a_b = 2 in let a? = 4 in -(-(a-b, a_b), a?)", "-5"),
    ("let fst = 1 in let ref = 2 in let fun = proc (true) true in (fun -(fst, ref))", "-1"),
    ("zero?(-(v, 5))", "#t"),
    ("if zero?(0) then 1 else unbound", "1"),
    ("if 0 then 1 else 2", "!type"),
    ("unbound", "!unbound-variable"),
    ("proc (x) x", "#<procedure>"),
    ("let f = let x = 1 in proc (y) -(y, x) in let x = 100 in (f x)", "99"),
    ("letrec double(n) = if zero?(n) then 0 else -((double -(n, 1)), -2) in (double 21)", "42"),
    ("letrec f(f) = f in (f 3)", "3"),
    ("letrec f(n) = 1 f(n) = 2 in (f 0)", "1"),
    ("letrec in begin 1; 2; end", "2"),
    ("(proc (f) (f f) proc (g) 4)", "4"),
];

#[test]
fn explicit_refs() {
    check("explicit-refs", &BOTH);
    check(
        "explicit-refs",
        &[
            ("setref(newref(0), 1)", "23"),
            ("newref(newref(zero?(1)))", "#<ref #<ref #f>>"),
            ("let r = newref(1) in -(begin setref(r, 10); 0 end, deref(r))", "-10"),
            ("let set = 1 in set", "1"),
            ("setref(1, 2)", "!type"),
            ("let deref = 1 in 2", "!syntax"),
        ],
    );
}

#[test]
fn implicit_refs() {
    check("implicit-refs", &BOTH);
    check(
        "implicit-refs",
        &[
            ("set x = 1", "27"),
            ("begin set v = set i = 0; -(v, i) end", "27"),
            ("let a = 1 in begin (proc (p) set p = 2 a); a end", "1"),
            ("letrec f(n) = begin set n = -(n, 1); n end in begin set f = 0; (f 5) end", "4"),
            ("letrec f(n) = 1 in let f = 2 in begin set f = 3; f end", "3"),
            ("let newref = 1 in newref", "1"),
            ("set nope = 1", "!unbound-variable"),
        ],
    );
}

const SWAP: &str = "let swap = proc (a) proc (b) let t = a in begin set a = b; set b = t end
    in let m = 3 in let n = 10 in begin ((swap m) n); -(m, n) end";

const PAIRS: [(&str, &str); 9] = [
    ("let p = newpair(1, 2) in let q = p in begin setleft q = 10; -(left(p), right(p)) end", "8"),
    ("let p = newpair(1, 2) in -(setright(p, 0), setleft p = 0)", "1"),
    (
        "let p = newpair(1, 2) in let f = proc (d) p in begin setleft (f 0) = 7; setright((f 0), 8); p end",
        "#<pair 7 8>",
    ),
    ("let a = 1 in let p = newpair(a, a) in begin set a = 2; setleft p = 3; -(right(p), a) end", "-1"),
    ("let p = newpair(0, zero?(0)) in begin setleft p = p; p end", "#<pair #<pair ... #t> #t>"),
    ("let a = 1 in let b = a in begin set b = 2; a end", "1"),
    ("let leftmost = 1 in leftmost", "1"),
    ("left(1)", "!type"),
    ("(newpair(1, 2) 3)", "!type"),
];

#[test]
fn the_ways_of_passing_a_parameter() {
    let aliased = "let p = proc (x) proc (y) begin set x = 4; y end in let b = 3 in ((p b) b)";
    let counted = "let c = 0 in let f = proc (a) begin set c = -(c, -10); a; a; c end in (f begin set c = -(0, -(-1, c)); 0 end)";
    let late = "let c = 1 in (proc (a) begin set c = 5; a end -(c, 0))";
    for (language, results) in [
        ("mutable-pairs", ["-7", "3", "11", "1", "!type"]),
        ("call-by-reference", ["7", "4", "11", "1", "!type"]),
        ("call-by-need", ["7", "4", "11", "5", "4"]),
    ] {
        check(language, &BOTH);
        check(language, &PAIRS);
        check(
            language,
            &[SWAP, aliased, counted, late, "(proc (a) 4 (1 2))"]
                .into_iter()
                .zip(results)
                .collect::<Vec<_>>(),
        );
        check(language, &[("letrec f(n) = 1 in begin (proc (g) set g = 0 f); (f 0) end", "1")]);
    }
}

#[test]
fn definitions_boxes_and_free() {
    check(
        "sexp",
        &[
            ("(define a 1) (define b (add1 a)) (define (f) b) (f)", "2"),
            ("(define (get) (unbox b)) (define b (box (one))) (define (one) 1) (set-box! b (get))", "1"),
            ("(define down (λ (n) (if (= n 0) 7 (down (sub1 n))))) (down 3)", "7"),
            ("(define a (f)) (define b 1) (define (f) b) a", "!failure"),
            ("(define a 1) (define a 2) a", "!syntax"),
            ("(let* ((x 1) (x (+ x x))) (new 0) ((λ () 0 x)))", "2"),
            ("(+ (or #f 1 nope) (and 1 2 3))", "4"),
            ("(or (not 0) (< 1 2 2) (= 1 1 2) (or))", "#f"),
            ("(= #t #t)", "!type"),
            ("(free (new 1))", "#<cell freed>"),
            ("(define (get c) (deref c)) (let ((c (new 1))) (free c) (get c))", "!failure"),
            ("(let ((c (new 1))) (set! (free c) 2))", "!failure"),
            ("(let ((c (new 1))) (free (free c)))", "!failure"),
            ("(let ((free (λ (x) 2)) (or 3)) (+ (free 0) or))", "5"),
            ("(if #t 1 box)", "1"),
        ],
    );
    assert_eq!(
        printed("translate --lang sexp", "(let ((free 1)) (deref (new free)))"),
        "let free = 1 in\n!ref(free)"
    );
}

#[test]
fn s_expressions() {
    check(
        "sexp",
        &[
            ("(let ((c (new 0))) (set c 4))", "4"),
            ("(if 0 (if (new #f) 1 2) 3)", "1"),
            ("(and #f nope)", "#f"),
            ("(and 0 (λ () 1))", "#<procedure>"),
            ("(zero? #f)", "#f"),
            ("(new (new -1))", "#<cell #<cell -1>>"),
            ("(/ -7 2)", "-3"),
            ("(let ([x 1] [y 2]) (let ([x y] [y x]) (- x y)))", "1"),
            ("(let () (seq 1 2))", "2"),
            ("(define (twice f x) (f (f x))) (define (inc n) (add1 n)) (twice inc 0)", "2"),
            ("(let ((add1 (λ (a b) (* a b)))) (add1 3 4))", "12"),
            ("(define (set! a) a) (let ((c (new 1))) (+ (set c 2) (set! 5)))", "7"),
            ("(let ((lambda_ 1) (a->b 2) (<*> 3)) ((λ (p q) (+ lambda_ (+ a->b <*>))) 0 0))", "6"),
            ("((λ (p) p) 1 2)", "!type"),
            ("((λ (p) 1))", "!type"),
            ("((λ () 1) 2)", "!type"),
            ("(define (f a b) a) (f 1 2 3)", "!type"),
            ("(define (f a b) a) (define (call g) (g 1 2 3)) (call f)", "!type"),
            ("(<= 1 #t)", "!type"),
            ("(λ (a a) a)", "!syntax"),
        ],
    );
}
