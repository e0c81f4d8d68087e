//! The `sopt` command.

fn main() -> std::process::ExitCode {
    sopt::cli::main()
}
