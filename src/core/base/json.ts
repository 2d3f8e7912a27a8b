// JSON that keeps infinite ends and NaN, which would otherwise turn into null.

export const encode = (data: unknown): string =>
  JSON.stringify(data, (_, value: unknown) =>
    typeof value === 'number' && !Number.isFinite(value) ? { nonFinite: String(value) } : value,
  );

export const decode = <Data>(text: string): Data =>
  JSON.parse(text, (_, value: { nonFinite?: string } | null) => (value?.nonFinite ? Number(value.nonFinite) : value));
