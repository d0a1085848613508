//! What must hold of any bytes at all, in any language.

use whileref::{Engine, ErrorKind, Language, Options, Program, Source, Verdict};

pub fn check(language: Language, bytes: &[u8]) {
    let program = match Source::decode("input", bytes).and_then(|source| Program::parse(&source, language)) {
        Ok(program) => program,
        Err(error) => {
            return assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n' && c != '\t'));
        }
    };
    let reread = |text: &str, language: Language| {
        Program::parse(&Source::new("printed", text), language).expect("what is printed parses")
    };
    let printed = program.to_string();
    assert_eq!(reread(&printed, language).to_string(), printed);

    let options = Options::default().fuel(12).max_memory(1 << 24);
    if let Ok(translation) = program.translate(&options) {
        reread(&translation, Language::Ref);
    }
    assert_ne!(program.compare(&options).ok(), Some(Verdict::Disagree));
    let is_accepted = program.check(&options).map_err(|error| error.to_string()).is_ok();
    let is_typed = is_accepted && matches!(language, Language::Ref | Language::Sml);
    let options = if is_accepted { options } else { options.untyped() };
    let [on_vm, on_stepper] = [Engine::Vm, Engine::Stepper].map(|engine| {
        let outcome = program.run(&options.clone().engine(engine));
        outcome.map(|outcome| outcome.to_string()).map_err(|error| {
            assert!(error.to_string().starts_with("error"));
            assert!(!is_typed || !matches!(error.kind(), ErrorKind::Type | ErrorKind::UnboundVariable));
            error.kind()
        })
    });
    assert!(on_vm == on_stepper || [on_vm, on_stepper].contains(&Err(ErrorKind::Limit)));
}
