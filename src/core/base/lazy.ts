/** Computes a value when it is first asked for, and keeps it. */
export function lazy<T>(compute: () => T): () => T {
  let kept: { value: T } | undefined;
  return () => (kept ??= { value: compute() }).value;
}

/** The same for each argument. */
export function memoised<K, T>(compute: (key: K) => T): (key: K) => T {
  const kept = new Map<K, T>();
  return (key) => (kept.has(key) ? kept : kept.set(key, compute(key))).get(key) as T;
}
