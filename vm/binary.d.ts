/** The compiled VM, inlined by the build so that bundlers need no set-up. */
export declare const base64: string;
