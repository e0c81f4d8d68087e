//! Which spans of a layer to match.

use super::layer::Layer;
use super::span::SpanWeight;

/// The one-pass choice of spans that share no end, for the greatest sum of `price - weight`.
///
/// The gain of the last span is `price - rest` if `full`, else `rest`. Keeping the price apart lets it be huge or
/// infinite without swamping the weights.
#[derive(Clone, Copy)]
struct Gain {
    price: f64,
    full: bool,
    rest: f64,
}

impl Gain {
    #[inline(always)]
    fn new(price: f64) -> Self {
        Self { price, full: false, rest: 0.0 }
    }

    /// The next span is taken if it weighs less than this.
    #[inline(always)]
    fn limit(self) -> f64 {
        if self.full { self.rest } else { self.price - self.rest }
    }

    /// Moves past a span, and says whether it gains.
    #[inline(always)]
    fn pass(&mut self, weight: f64) -> bool {
        let taken = weight < self.limit();
        let rest = self.rest + if self.full { -weight } else { weight };
        self.rest = if taken { rest } else { 0.0 };
        self.full = taken & !self.full;
        taken
    }
}

/// What is done with the points of a layer, from left to right.
pub(super) trait LayerVisitor {
    /// The weight from which on the next span's exact weight is of no interest.
    fn limit(&self) -> f64;

    /// If given, long spans may be estimated from every so many points.
    #[inline(always)]
    fn step(&self) -> Option<usize> {
        None
    }

    /// A point with `passed` units of the other set before it, and the weight of the span that it ends.
    fn point(&mut self, passed: i64, weight: SpanWeight);
}

/// Chooses by exact weights.
pub(super) struct Exact<'a> {
    gain: Gain,
    layer: &'a mut Layer,
}

impl<'a> Exact<'a> {
    pub(super) fn new(price: f64, layer: &'a mut Layer) -> Self {
        Self { gain: Gain::new(price), layer }
    }
}

impl LayerVisitor for Exact<'_> {
    #[inline(always)]
    fn limit(&self) -> f64 {
        self.gain.limit()
    }

    #[inline(always)]
    fn point(&mut self, passed: i64, weight: SpanWeight) {
        self.layer.push(passed, self.gain.pass(weight.value));
    }
}

/// Chooses by estimates, and notes whether exact weights could have chosen otherwise.
pub(super) struct Rough<'a> {
    choice: Exact<'a>,
    step: usize,
    /// The most by which the gain is off.
    error: f64,
    certain: bool,
}

impl<'a> Rough<'a> {
    pub(super) fn new(price: f64, step: usize, layer: &'a mut Layer) -> Self {
        Self { choice: Exact::new(price, layer), step, error: 0.0, certain: true }
    }

    pub(super) fn is_certain(&self) -> bool {
        self.certain
    }
}

impl LayerVisitor for Rough<'_> {
    #[inline(always)]
    fn limit(&self) -> f64 {
        // Once the choice is uncertain it will be made again, so nothing more is worth pricing.
        if self.certain { self.choice.limit() + 2.0 * self.error } else { 0.0 }
    }

    #[inline(always)]
    fn step(&self) -> Option<usize> {
        Some(self.step)
    }

    #[inline(always)]
    fn point(&mut self, passed: i64, weight: SpanWeight) {
        let (limit, error) = (self.choice.limit(), self.error + weight.error);
        self.certain &= error == 0.0 || (weight.value - limit).abs() > error;
        self.error = if weight.value < limit { error } else { 0.0 };
        self.choice.point(passed, weight);
    }
}
