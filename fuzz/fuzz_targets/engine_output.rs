//! No output of an engine makes a reader panic.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    lmno::read_engine_output(bytes);
});
