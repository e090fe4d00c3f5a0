//! Memory for join tables that is kept from one join to the next, since fresh pages cost
//! more than clearing old ones.

use std::io;

use crate::pages::Pages;

/// Pages that tables are cut from, again and again.
#[derive(Default)]
pub struct Arena {
    pages: Option<Pages>,
    /// The size that was asked for, which the system may have granted only in part.
    asked: usize,
    /// The words at the front that have been used. Only they take real memory.
    used: usize,
}

/// What is left of an arena in one round of a join.
pub struct Rest<'a> {
    words: &'a mut [u64],
    taken: usize,
    used: &'a mut usize,
}

impl Arena {
    /// Gives its memory back to the system if it holds more than `bytes`.
    pub fn limit_to(&mut self, bytes: usize) {
        if self.used * size_of::<u64>() > bytes {
            *self = Self::default();
        }
    }

    /// Up to `bytes` for the tables of one round. If the system refuses so much, it asks for less,
    /// down to `least`.
    pub fn open(&mut self, bytes: usize, least: usize) -> io::Result<Rest<'_>> {
        self.limit_to(bytes);
        if self.asked < bytes {
            // Some to spare suits the next join too, but Windows charges for untouched pages.
            let spare = if cfg!(windows) { 0 } else { bytes / 4 };
            *self = Self { asked: bytes.saturating_add(spare), ..Self::default() };
        }
        let mut size = self.asked;
        while self.pages.is_none() {
            match Pages::zeroed(size.min(isize::MAX as usize) / 8 * 8) {
                Ok(pages) => self.pages = Some(pages),
                Err(_) if size / 2 >= least => size /= 2,
                Err(cause) => return Err(cause),
            }
        }
        let words = self.pages.as_mut().map_or(&mut [][..], Pages::words_mut);
        let length = words.len().min(bytes / size_of::<u64>());
        Ok(Rest { words: &mut words[..length], taken: 0, used: &mut self.used })
    }
}

impl<'a> Rest<'a> {
    /// Its size.
    pub fn bytes(&self) -> usize {
        size_of_val(self.words)
    }

    /// Zeroed cache lines: as many as `bytes` make, or all that are left.
    pub fn take(&mut self, bytes: usize) -> &'a mut [[u64; 8]] {
        let length = bytes.min(self.bytes()) / 64 * 8;
        let words = self.words.split_off_mut(..length).expect("no more than is left");
        words[..self.used.saturating_sub(self.taken).min(length)].fill(0);
        self.taken += length;
        *self.used = self.taken.max(*self.used);
        words.as_chunks_mut().0
    }
}
