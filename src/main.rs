fn main() -> std::process::ExitCode {
    treadle::main()
}
