//! `--order` and `--variance`.

use crate::support::{on, printed, whileref};

#[test]
fn right_to_left_reverses_operands_and_nothing_else() {
    let logged = |body: &str| {
        let program = format!("let fun n(k: int) = print(k); k in let a = array(9, 0) in {body}; ()");
        printed("run --lang ref --order right-to-left", &program).lines().next().unwrap().to_owned()
    };
    assert_eq!(logged("n(1) - n(2) * n(3)"), "321");
    assert_eq!(logged("(n(1), n(2), {x = n(3), y = n(4)})"), "4321");
    assert_eq!(logged("(n(1); a)[n(2)] := n(3); (n(4); n)(n(5))"), "321545");
    assert_eq!(logged("let x = n(1) in if n(2) > 0 && n(3) < 0 || n(4) > 0 then n(5) else 0"), "12345");
    let swapped = whileref(&["run", "--order", "right-to-left", "ref-examples/evaluation-order.ref"]);
    assert_eq!(swapped.out, "(4, 1003) : int * int\n");
    assert_eq!(printed("run --lang ref --order right-to-left", "{x = 7 - 2, y = (1, 2)}.x"), "5 : int");
}

#[test]
fn an_unsound_variance_lets_a_program_check_and_get_stuck() {
    let ran = |command: &str| whileref(&[command, "--variance", "covariant", "ref-examples/invariance.ref"]);
    assert_eq!((ran("check").out.as_str(), ran("run").status), ("int\n", 1));
    for (variance, program, of_type) in [
        ("covariant", "if true then ref({a = 1, b = 2}) else ref({a = 1})", "ref[{a: int}]"),
        ("contravariant", "if true then array(1, {a = 1}) else array(1, {b = 1})", "array[{a: int, b: int}]"),
        ("contravariant", "(ref((1: any)) : ref[str])", "ref[str]"),
    ] {
        assert_eq!(printed(&format!("check --lang ref --variance {variance}"), program), of_type);
        assert_eq!(on("check --lang ref", program).status, 3);
    }
}
