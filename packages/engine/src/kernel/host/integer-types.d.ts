// AssemblyScript's integer types, so that TypeScript can read the constants of wasm/layout.ts.
type usize = number;
type u32 = number;
type i32 = number;
