import { DensityLaw } from '../../laws/density/densityLaw';
import { inversionPicture } from '../../pictures/inversion';
import type { Method } from '../method';
import { invertingBy } from './byFunction';
import { InversionSampler } from './sampler';
import { buildSegments, measureError } from './table';

export const INVERSION: Method = {
  name: 'inversion',
  label: 'Inversion',
  detail: 'The inverse CDF, from a table.',
  builder(law) {
    if (!(law instanceof DensityLaw))
      return () => invertingBy(law, (u) => (u < 0.5 ? law.quantile(u) : law.upperQuantile(1 - u)));
    return () => {
      const segments = buildSegments(law);
      const sampler = new InversionSampler(law, segments);
      const accuracy = () => ({ segments: segments.length, uError: measureError(law, segments) });
      return {
        sampler,
        accuracy,
        picture: (frame, seed) => inversionPicture(law, frame, seed, (us) => sampler.invert(us)),
      };
    };
  },
};
