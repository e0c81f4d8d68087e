//! The pictures of a file or a pipe, one after another.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, bail};

use super::photo::Photo;
use crate::cli::input::{self, display_name, explained};
use crate::formats::picture::stream::{self, SIGNATURE_BYTES};
use crate::formats::picture::{Admit, Format, Picture};

/// The largest picture, uncompressed, with room for its metadata.
const MOST_BYTES: u64 = 2 << 30;

pub(super) struct Frames {
    path: PathBuf,
    input: BufReader<Box<dyn Read + Send>>,
    length: u64,
    /// The start of the next picture, once it has been looked at.
    ahead: Vec<u8>,
    count: usize,
    /// How many of the next JPEGs are parts of the last one.
    attachments: usize,
    has_passed_over_data: bool,
}

impl Frames {
    pub(super) fn open(path: &Path) -> anyhow::Result<Self> {
        let (input, length) = input::named(input::open(path), path)?;
        let input = BufReader::with_capacity(1 << 16, input);
        Ok(Self {
            path: path.to_owned(),
            input,
            length,
            ahead: Vec::new(),
            count: 0,
            attachments: 0,
            has_passed_over_data: false,
        })
    }

    /// The first picture alone.
    pub(super) fn first(path: &Path, admit: Admit) -> anyhow::Result<Photo> {
        Self::open(path)?.next(admit)
    }

    fn name(&self) -> String {
        match self.count {
            0 => display_name(&self.path),
            before => format!("{}, frame {}", display_name(&self.path), before + 1),
        }
    }

    /// The first picture, or the one that [`Frames::has_more`] promised.
    pub(super) fn next(&mut self, admit: Admit) -> anyhow::Result<Photo> {
        let name = self.name();
        let bytes = self.bytes().with_context(|| name.clone())?;
        let (picture, format) = Picture::decode(&bytes, admit).with_context(|| name.clone())?;
        self.attachments = if format == Format::Jpeg { stream::attachments(&bytes) } else { 0 };
        self.count += 1;
        Ok(Photo { name, picture, format })
    }

    /// Waits until another picture starts, or the input ends.
    pub(super) fn has_more(&mut self) -> anyhow::Result<bool> {
        self.look_for_more().with_context(|| self.name())
    }

    /// Whether anything but padding has come between or after the frames so far.
    pub(super) fn has_passed_over_data(&self) -> bool {
        self.has_passed_over_data
    }

    fn look_for_more(&mut self) -> anyhow::Result<bool> {
        loop {
            // Writers pad a frame with a line end or with zeros.
            while self.ahead.is_empty()
                && matches!(self.input.fill_buf().map_err(explained)?, [0 | b'\n' | b'\r' | b' ', ..])
            {
                self.input.consume(1);
            }
            self.look_ahead()?;
            match Format::of_content(&self.ahead) {
                Ok(Format::Jpeg) if self.attachments > 0 => {
                    self.attachments -= 1;
                    self.has_passed_over_data = true;
                    self.bytes()?;
                }
                Ok(_) => return Ok(true),
                Err(_) if self.ahead.is_empty() => return Ok(false),
                // Cameras append their own data to a photo.
                Err(_) if self.count == 1 => {
                    self.ahead.clear();
                    self.has_passed_over_data = true;
                    io::copy(&mut self.input.by_ref().take(MOST_BYTES), &mut io::sink()).map_err(explained)?;
                    return Ok(false);
                }
                Err(error) => return Err(error.into()),
            }
        }
    }

    fn look_ahead(&mut self) -> anyhow::Result<()> {
        let missing = SIGNATURE_BYTES - self.ahead.len() as u64;
        self.input.by_ref().take(missing).read_to_end(&mut self.ahead).map(drop).map_err(explained)
    }

    fn bytes(&mut self) -> anyhow::Result<Vec<u8>> {
        self.look_ahead()?;
        let start = std::mem::take(&mut self.ahead);
        let (format, input) = (Format::of_content(&start)?, start.chain(&mut self.input));
        if stream::is_framed(&start) {
            let frame = stream::read_frame(&mut input.take(MOST_BYTES + 1), format).map_err(explained)?;
            return if frame.len() as u64 > MOST_BYTES { Err(input::too_long(MOST_BYTES)) } else { Ok(frame) };
        }
        let refuse_several = |bytes: &[u8]| {
            if self.count > 0 || stream::is_several(bytes, format) {
                bail!(
                    "is a stream of {format} pictures, which cannot be told apart; send PNG, JPEG or binary PPM frames"
                );
            }
            Ok(())
        };
        let bytes = input::read_limited(input, self.length, MOST_BYTES, refuse_several)?;
        refuse_several(&bytes).map(|()| bytes)
    }
}
