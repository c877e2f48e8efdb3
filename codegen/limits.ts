/** A larger file is refused unread. */
export const MAX_FILE_BYTES = 32 * 1024 * 1024;

/** How deep types may nest in each other, and how long a chain of derived types or rows may be. */
export const MAX_NESTING = 64;

/** Further diagnostics of a module are replaced by one that says so. */
export const MAX_DIAGNOSTICS = 1000;
