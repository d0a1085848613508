//! The `whileref` command. Its code is in the library's `cli` module, so that the rest can be private.

fn main() -> std::process::ExitCode {
    whileref::command_line()
}
