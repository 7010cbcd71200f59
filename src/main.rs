#[cfg(target_os = "linux")]
mod allocator;

// It is set here, so that a program that links the library keeps its own.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::HugePages = allocator::HugePages;

fn main() -> std::process::ExitCode {
    strew::main()
}
