//! Parsers for amounts of time and memory.

use std::time::Duration;

/// Parses `45s`, `90m`, `1h30m` or `2d`. A bare number is refused: Slurm would read it as minutes,
/// and `timeout` as seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    // In capitals, M would be months.
    match humantime::parse_duration(&text.trim().to_lowercase()) {
        Ok(Duration::ZERO) => Err("the time must be more than zero".to_owned()),
        Ok(duration) => Ok(duration),
        Err(humantime::DurationError::NumberOverflow) => Err(format!("{text} is too long")),
        Err(_) => Err(format!("`{text}` is not a time: write it with units, as 45s, 90m or 1h30m")),
    }
}

/// Parses `64M` or `1.5G` into bytes, in powers of 1024. A bare number is refused: Slurm would read
/// it as MiB.
pub fn size(text: &str) -> Result<usize, String> {
    let too_large = || format!("{text} is more memory than can be addressed");
    let has_unit = text.trim().ends_with(char::is_alphabetic);
    match parse_size::Config::new().with_binary().parse_size(text.trim()) {
        Ok(bytes) if has_unit => usize::try_from(bytes).map_err(|_| too_large()),
        Err(parse_size::Error::PosOverflow) => Err(too_large()),
        _ => Err(format!("`{text}` is not a size: write it with a unit, as 64M or 8G")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_need_units() {
        for text in ["90m", "90M", "1h30m", "1.5h", "90 min", "5400s"] {
            assert_eq!(duration(text), Ok(Duration::from_secs(5400)), "{text}");
        }
        for text in ["90", "1:30:00", "-5m", "", "0s", "99999999999999999999d"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_need_units() {
        for text in ["1536M", "1.5G", "1.5g", "1536MB", "1536 MiB"] {
            assert_eq!(size(text), Ok(1536 << 20), "{text}");
        }
        for text in ["64", "G", "-1G", "1,5G", "", "99999999999T"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
