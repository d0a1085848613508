//! `translate --format coq`, and `proof/check`.

use crate::size::scaled;
#[cfg(unix)]
use crate::support::{Ran, files_in, whileref};
use crate::support::{command, finished, on, printed, write_in};

const AWKWARD: &str =
    r#"größe' := -1; ref := 0; print "*) \"(* é\t\200 ^^ byte 3", größe'; {}; { skip; skip }; read Qed"#;

/// A proof of `False` that `Print Assumptions` does not see.
const UNGUARDED: &str = "Module Type T. Parameter Inline no : nat -> False. End T.
Module M. Unset Guard Checking. Definition no := fix f (n : nat) : False := f n. Set Guard Checking. End M.
Module F (X : T). Definition no : False := X.no 0. End F.
Module N := F M.
";

/// The file then shows a subtraction, and means an addition.
fn with_a_notation(file: &str) -> String {
    file.replace("RBin OAdd", "RBin OSub")
        .replace("Definition translation", "Notation OSub := OAdd.\nDefinition translation")
}

#[cfg(unix)]
fn shape(file: &str) -> Ran {
    finished(command("awk").args(["-f", "proof/shape.awk"]).env("LC_ALL", "C").write_stdin(file))
}

#[cfg(unix)]
#[test]
#[ignore = "slow"]
fn what_translate_writes_has_the_shape() {
    let options: [&[&str]; 3] =
        [&[], &["--as-function", "--width", "20"], &["--unset", "zero", "--set", "p=true", "--set", "q=-1"]];
    let paths = files_in("while-examples").into_iter().filter(|path| path.ends_with(".while"));
    let mut programs: Vec<String> = paths.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    programs.push(AWKWARD.to_owned());
    programs.push(
        "assume a >= -b; assert not (c != d || e); do x := if f then 1 else true while false".to_owned(),
    );
    for program in &programs {
        for options in options {
            let file = whileref(&[&["translate", "--format", "coq", "-e", program], options].concat()).out;
            let ran = shape(&file);
            assert!(ran.status == 0 && ran.out == file, "{program}\n{}", ran.err);
        }
    }
}

#[cfg(unix)]
#[test]
fn nothing_else_has_the_shape() {
    let right = printed("translate --format coq", "x := 1; y := x + 2");
    for (old, new) in [
        ("Qed.", "Qed.\nCheck 1."),
        ("Qed.", "Qed. Check 1."),
        ("Qed.", "Admitted."),
        ("Qed.", ""),
        ("Theorems.", "Theorems Observe."),
        ("(* An", "(* \" An"),
        ("RInt 2", "RInt (* 3 *) 2"),
        ("RInt 2", "RInt ltac:(exact 2)"),
        ("RInt 2", "RInt (1 + 1)"),
        ("RInt 2", "RInt 2%Z"),
        ("RInt 2", "RInt\r2"),
        ("RInt 2", "RInt 2. RInt 2"),
        ("RInt 2", "RInt 2.\nRInt 2"),
        ("RInt 2", "RStr (byte 99999999999)"),
        ("RInt 2", "RStr \"\n\""),
        ("RInt 2", "RStr \"\u{1B}[2K\""),
        ("RInt 2", "RLoc 2"),
        ("RInt 2", "program"),
    ] {
        assert!(right.contains(old));
        assert_eq!(shape(&right.replace(old, new)).status, 1, "{new}");
    }
    assert_eq!(shape(&with_a_notation(&right)).status, 1);
}

#[cfg(unix)]
#[test]
#[ignore = "needs Coq"]
fn the_library_is_there_for_every_user() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::path::Path;

    let library =
        |check: &mut assert_cmd::Command| finished(check.arg("--library")).out.trim_end().to_owned();
    let shared = library(&mut command("proof/check"));
    let mode = std::fs::metadata(&shared).unwrap().permissions().mode();
    assert_eq!(mode & 0o077, 0o055);

    // A clone in which nothing can be built, whoever the user is, with a cache that has the library.
    let folder = tempfile::tempdir().unwrap();
    symlink(Path::new("proof").canonicalize().unwrap(), folder.path().join("proof")).unwrap();
    write_in(folder.path(), "target", "");
    let cache = folder.path().join("whileref");
    symlink(Path::new(&shared).ancestors().nth(2).unwrap(), &cache).unwrap();
    let mut check = command("bash");
    check
        .arg("proof/check")
        .current_dir(folder.path())
        .env("CDPATH", ".")
        .env("XDG_CACHE_HOME", folder.path());
    assert!(Path::new(&library(&mut check)).starts_with(cache));
}

#[test]
fn the_file_is_linear_in_a_long_program_and_refused_for_a_deep_nest_of_loops() {
    let long = format!("x := 1{}; {}", " + 1".repeat(scaled(20_000)), "x := x; ".repeat(scaled(20_000)));
    assert!(printed("translate --format coq", &long).len() < 100 * long.len());
    let ran = on("translate --format coq", &format!("{}skip", "while true do ".repeat(2_000)));
    assert_eq!((ran.status, ran.err.contains("1,000,000 statements in loops")), (4, true), "{}", ran.err);
}

#[test]
#[ignore = "needs Coq"]
fn check_accepts_only_the_theorem_about_the_files_own_program() {
    let folder = tempfile::tempdir().unwrap();
    let right = printed("translate --format coq", "x := 1; y := x + 2") + "\n";
    let wrong = right.replace("RInt 2", "RInt 3");
    let (claim, _) = wrong.split_once("Proof.").unwrap();
    let (definitions, _) = wrong.split_once("Theorem translation").unwrap();
    let renamed = right.replace("translation ", "other ").replace("translation.", "other.");
    let victim = folder.path().join("victim");
    let redirected = format!("{right}Redirect {victim:?} Print program.");
    let cases = [
        (
            "inline.v",
            format!("{definitions}{UNGUARDED}{}Proof. destruct N.no. Qed.", &claim[definitions.len()..]),
            false,
        ),
        ("notation.v", with_a_notation(&right), false),
        ("redirect.v", redirected, false),
        ("my file-1.v", right.clone(), true),
        ("saved on Windows.v", format!("\u{FEFF}{}", right.replace('\n', "\r\n")), true),
        ("awkward.v", printed("translate --format coq --set other=true", AWKWARD), true),
        ("wrong.v", wrong.clone(), false),
        ("empty.v", String::new(), false),
        ("admitted.v", format!("{claim}Admitted."), false),
        ("aborted.v", format!("{claim}Abort."), false),
        ("axiom.v", format!("{claim}Proof. Axiom no : False. destruct no. Qed."), false),
        (
            "loop.v",
            format!("{claim}Proof. Unset Guard Checking. exact ((fix f (n : nat) := f n) 0). Qed."),
            false,
        ),
        (
            "true.v",
            format!("{definitions}Theorem translation_is_correct : True. Proof. exact I. Qed."),
            false,
        ),
        ("other.v", format!("{renamed}Definition translation := RNil."), false),
    ];
    let paths = cases.each_ref().map(|(name, text, _)| write_in(folder.path(), name, text));
    let ran = finished(command("proof/check").args(&paths));
    for (path, (.., is_right)) in paths.iter().zip(&cases) {
        let verdict = if *is_right { "proved" } else { "not proved" };
        assert!(ran.out.contains(&format!("{path}: {verdict}")), "{}", ran.transcript());
    }
    assert!(ran.out.contains("wrong.v: not proved: the checker does not find"), "{}", ran.out);
    assert_eq!((ran.status, victim.with_extension("out").exists()), (1, false));
    let proved = paths.iter().find(|path| path.ends_with("my file-1.v")).unwrap();
    assert_eq!(finished(command("proof/check").arg(proved)).status, 0);
    assert_eq!(finished(command("proof/check").args([proved, "missing.v"])).status, 2);
}
