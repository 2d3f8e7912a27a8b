import type { InversionPicture } from './inversion';
import type { RejectionPicture } from './rejection';
import type { TransformPicture } from './transform';
import type { ZigguratPicture } from './ziggurat';

export interface AliasPicture {
  kind: 'alias';
  /** Some neighbouring columns, of `total`. */
  columns: { own: number; threshold: number; alias: number }[];
  total: number;
}

export type MethodPicture = ZigguratPicture | InversionPicture | AliasPicture | TransformPicture | RejectionPicture;
