// The files of this folder are compiled twice, by asc into the VM and by tsc into the runtime, so they keep to what
// both languages share and import only each other. This gives tsc the names of AssemblyScript's types.
type i32 = number;
type bool = boolean;
