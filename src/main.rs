//! The `opspec` command.

fn main() -> std::process::ExitCode {
    opspec::main()
}
