fn main() -> std::process::ExitCode {
    strew::main()
}
