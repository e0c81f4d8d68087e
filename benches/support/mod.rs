//! What the benchmarks share.
#![allow(dead_code, unused_imports, reason = "each benchmark uses a part")]

mod timing;

pub(crate) use timing::{Draws, on_threads, seconds, seconds_with};

/// The peak resident memory of the built binary in megabytes, where the system reports it.
pub(crate) fn peak_megabytes(arguments: &[&str]) -> Option<f64> {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sopt"));
    let mut child = command.args(arguments).stdout(std::process::Stdio::null()).spawn().unwrap();
    let mut peak = None;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        peak = kilobytes.and_then(|text| text.parse::<f64>().ok()).or(peak);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success());
    peak.map(|kilobytes| kilobytes / 1024.0)
}
