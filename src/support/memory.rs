//! Advice to the system's allocator.

/// Lets large vectors grow in place.
///
/// Once glibc has seen a large block freed, it grows others of that size by copying, and keeps the
/// old copies' pages. That adds a sixth to a large tree. Fixed thresholds turn this off.
pub fn expect_growing_vectors() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;

        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        mallopt(M_MMAP_THRESHOLD, 128 << 10);
        mallopt(M_TRIM_THRESHOLD, 4 << 20);
    }
}
