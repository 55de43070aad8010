//! A loop whose `match` the compiler will copy to the end of each arm.
//!
//! An interpreter runs much faster when every instruction has an indirect jump of its own, for the
//! processor to predict apart from the others. LLVM makes those copies only of a jump that has at
//! most sixteen ways in. So the arms reach the top of the loop through fifteen empty lanes: the jump
//! is copied into the lanes, and from each lane into its arms. Should it not be, nothing but speed
//! is lost.

/// `lanes! { [labels] go { body } }` is `loop { body }`, in which `go!()` stands for `continue`.
macro_rules! lanes {
    ([$($label:lifetime)+] $go:ident { $($body:tt)* }) => {
        'top: loop {
            lanes! { @nest 'top [$($label)+] {
                macro_rules! $go { () => {{
                    const LANES: u32 = [$(stringify!($label)),+].len() as u32;
                    lanes! { @pick line!() % LANES, 0, $($label)+ }
                }}}
                $($body)*
            }}
        }
    };
    (@nest $top:lifetime [] { $($body:tt)* }) => { $($body)* };
    (@nest $top:lifetime [$label:lifetime $($inner:lifetime)*] $body:tt) => {
        $label: { lanes! { @nest $top [$($inner)*] $body } }
        // A comment in the assembly, which keeps the lanes from being merged before that.
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        std::arch::asm!(concat!("/* ", stringify!($label), " */"), options(nomem, nostack, preserves_flags));
        continue $top;
    };
    (@pick $lane:expr, $index:expr, $last:lifetime) => { break $last };
    (@pick $lane:expr, $index:expr, $label:lifetime $($rest:lifetime)+) => {
        if const { $lane == $index } { break $label } else { lanes! { @pick $lane, $index + 1, $($rest)+ } }
    };
}
pub(super) use lanes;
