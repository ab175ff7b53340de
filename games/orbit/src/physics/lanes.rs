//! Many launches side by side, in the widest registers that the processor has.

use pulp::bytemuck::{bytes_of, cast_slice_mut};
use pulp::{Arch, Scalar, Simd, WithSimd};

use super::step::Motion;
use super::{Contacts, Field, Landing, Lie, Velocity};

/// Registers in flight at once. Each step waits on the one before, so one alone leaves gaps.
const PACKS: usize = 2;
const MAX_LANES: usize = 16;

/// An instruction set. All of them give the same results, bit for bit.
#[derive(Clone, Copy, Debug)]
pub struct Lanes {
    pub name: &'static str,
    arch: Arch,
}

impl Lanes {
    const SCALAR: Self = Self { name: "scalar", arch: Arch::Scalar };

    /// Every path that this processor can run, from scalar to the widest.
    pub fn available() -> Vec<Self> {
        let paths = [
            Some(Self::SCALAR),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::x86::V3::try_new().map(|simd| Self { name: "AVX2", arch: Arch::V3(simd) }),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::x86::V4::try_new().map(|simd| Self { name: "AVX-512", arch: Arch::V4(simd) }),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new()
                .map(|simd| Self { name: "NEON", arch: Arch::Neon(simd) }),
        ];
        paths.into_iter().flatten().collect()
    }

    pub fn widest() -> Self {
        Self::available().pop().unwrap_or(Self::SCALAR)
    }

    /// The landing of each launch, in the order given.
    pub fn fly(self, field: &Field, from: Lie, launches: &[Velocity]) -> Vec<Landing> {
        let landings = vec![Landing::default(); launches.len()];
        self.arch.dispatch(Volley { field, from, launches, next: 0, landings })
    }
}

struct Volley<'a> {
    field: &'a Field,
    from: Lie,
    launches: &'a [Velocity],
    next: usize,
    landings: Vec<Landing>,
}

/// One register of balls.
struct Pack<S: Simd> {
    motion: Motion<S>,
    /// For each lane, the index of its launch and what it has hit.
    flights: [(usize, Contacts); MAX_LANES],
    busy: usize,
}

impl Volley<'_> {
    /// Puts the next launch in a free lane, or lets the lane idle when none is left.
    #[inline(always)]
    fn refill<S: Simd>(&mut self, pack: &mut Pack<S>, lane: usize) {
        while let Some(&velocity) = self.launches.get(self.next) {
            let (index, ball) = (self.next, Motion::launch(self.from.at, velocity));
            self.next += 1;
            if !self.field.is_trapped(&ball, self.from.planet) {
                pack.motion.set_lane(lane, ball);
                pack.flights[lane] = (index, Contacts::default());
                pack.busy += 1;
                return;
            }
        }
        pack.motion.set_lane(lane, Motion::<Scalar>::IDLE);
    }

    /// Resolves the lanes whose bits are set in `held`.
    #[inline(always)]
    fn resolve<S: Simd>(&mut self, pack: &mut Pack<S>, mut held: u32) {
        while held != 0 {
            let lane = held.trailing_zeros() as usize;
            held &= held - 1;
            let (mut ball, (index, contacts)) = (pack.motion.lane(lane), &mut pack.flights[lane]);
            match self.field.resolve(&mut ball, contacts) {
                None => pack.motion.set_lane(lane, ball),
                Some(landing) => {
                    self.landings[*index] = landing;
                    pack.busy -= 1;
                    self.refill(pack, lane);
                }
            }
        }
    }
}

impl WithSimd for Volley<'_> {
    type Output = Vec<Landing>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, s: S) -> Vec<Landing> {
        const { assert!(S::F32_LANES <= MAX_LANES) };
        // Summing these over a mask turns it into one bit a lane, whatever its layout.
        let mut bits = [s.splat_f32s(0.0)];
        for (lane, bit) in cast_slice_mut::<_, f32>(&mut bits).iter_mut().enumerate() {
            *bit = (1 << lane) as f32;
        }
        let idle = Motion::idle(s);
        let mut packs: [Pack<S>; PACKS] =
            std::array::from_fn(|_| Pack { motion: idle, flights: Default::default(), busy: 0 });
        for pack in &mut packs {
            for lane in 0..S::F32_LANES {
                self.refill(pack, lane);
            }
        }
        while packs.iter().any(|pack| pack.busy > 0) {
            for pack in &mut packs {
                if pack.busy == 0 {
                    continue;
                }
                let held = pack.motion.step(s, self.field);
                if bytes_of(&held).iter().fold(0, |any, byte| any | byte) != 0 {
                    let held = s.reduce_sum_f32s(s.select_f32s(held, bits[0], s.splat_f32s(0.0)));
                    self.resolve(pack, held as u32);
                }
            }
        }
        self.landings
    }
}
