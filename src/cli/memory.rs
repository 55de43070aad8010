//! Sizes as people write them, and the default memory limit.

use std::sync::LazyLock;

const UNITS: [&str; 5] = ["bytes", "KiB", "MiB", "GiB", "TiB"];
const LARGEST_DEFAULT: u64 = 4 << 30;

/// Reads `4096`, `64k`, `200M` or `1.5GiB`. The units are powers of 1024.
pub fn parse_size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match &*unit.to_ascii_lowercase() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    let size = number.trim().parse::<f64>().ok().zip(power);
    size.map(|(number, power)| (number * 1024f64.powi(power)) as usize)
        .filter(|&bytes| bytes > 0)
        .ok_or("expected a size such as 512K, 200M or 2G")
}

pub fn show_size(bytes: usize) -> String {
    let power = (bytes.max(1).ilog(1024) as usize).min(UNITS.len() - 1);
    let number = format!("{:.1}", bytes as f64 / 1024f64.powi(power as i32));
    format!("{} {}", number.trim_end_matches(".0"), UNITS[power])
}

pub static DEFAULT_LIMIT: LazyLock<usize> = LazyLock::new(|| {
    let limit = ceilings().into_iter().map(|bytes| bytes / 2).fold(LARGEST_DEFAULT, u64::min);
    usize::try_from(limit).unwrap_or(usize::MAX / 2)
});

/// Everything that is known to bound the memory of this process.
fn ceilings() -> Vec<u64> {
    let mut ceilings = Vec::new();
    #[cfg(unix)]
    ceilings.extend(rustix::process::getrlimit(rustix::process::Resource::As).current);
    #[cfg(target_os = "linux")]
    {
        let system = rustix::system::sysinfo();
        ceilings.push((system.totalram as u64).saturating_mul(system.mem_unit.into()));
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let read = |file| std::fs::read_to_string(file).ok()?.trim().parse::<u64>().ok();
        ceilings.extend(limit_files(&groups).filter_map(read));
    }
    ceilings
}

/// The files with the memory limits of the process's control groups and of their ancestors.
#[cfg(target_os = "linux")]
fn limit_files(groups: &str) -> impl Iterator<Item = std::path::PathBuf> {
    use std::path::Path;
    let places =
        groups.lines().filter_map(|line| match line.split_once(':')?.1.split_once(':')? {
            ("", group) => Some(("/sys/fs/cgroup", group, "memory.max")),
            ("memory", group) => Some(("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes")),
            _ => None,
        });
    places.flat_map(|(root, group, file)| {
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        ancestors.map(move |group| Path::new(root).join(group).join(file))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_shown() {
        let shown = ["100", "64k", "200M", "1.5GiB"].map(|it| show_size(parse_size(it).unwrap()));
        assert_eq!(shown, ["100 bytes", "64 KiB", "200 MiB", "1.5 GiB"]);
        assert!(["", "0", "-1M", "M", "12X", "inf"].iter().all(|it| parse_size(it).is_err()));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_group_is_bounded_by_its_ancestors() {
        let files: Vec<_> = limit_files("3:cpu:/a\n0::/jobs\n").collect();
        let expected = ["/sys/fs/cgroup/jobs/memory.max", "/sys/fs/cgroup/memory.max"];
        assert_eq!(files, expected.map(std::path::PathBuf::from));
    }
}
