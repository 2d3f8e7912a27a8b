/** Told the share of the work that is done. It may throw, to cancel. */
export type Progress = (share: number) => void;

/** Takes a piece of output. It must be done with the bytes when it returns. */
export type Write = (bytes: Uint8Array) => void;
