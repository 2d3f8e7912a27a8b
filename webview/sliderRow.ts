// The params' sliders. One is replaced only when its range changes, so that it is not lost in mid-drag.
import { h } from './dom';
import { post } from './host';
import { Region } from './region';
import { Slider } from './slider';
import { sliderValue, type State } from './state/state';
import type { Action } from './state/update';
import { quietButton } from './widgets';

interface Place {
  region: Region;
  tune: HTMLElement;
  slider?: Slider;
}

export class SliderRow {
  readonly element = h('span', { class: 'group' });
  private readonly row = new Region(this.element);
  private readonly places = new Map<string, Place>();

  constructor(private readonly dispatch: (action: Action) => void) {
    this.element.addEventListener('input', () => post({ type: 'tried', what: 'slider' }), { once: true });
  }

  show({ sliders, saved }: State): void {
    const names = (sliders?.params ?? []).flatMap((param) => {
      const { name, range } = param;
      if (!range?.every(Number.isFinite)) return [];
      const place = this.placeOf(name);
      const [value, isWhole] = [sliderValue(saved.controls, param), sliders?.wholeParams.includes(name)];
      place.region.show([...range, isWhole], () => {
        const move = (moved: number): void => this.dispatch({ type: 'slide', name, value: moved });
        place.slider = new Slider(name, range, value, move, { isWhole });
        place.slider.element.append(place.tune);
        return [place.slider.element];
      });
      place.slider?.set(value);
      place.tune.hidden = !sliders?.tunable.includes(name);
      return name;
    });
    this.row.show(names, () => names.map((name) => this.placeOf(name).region.element));
    for (const name of this.places.keys()) if (!names.includes(name)) this.places.delete(name);
  }

  private placeOf(name: string): Place {
    const attributes = { 'aria-label': `Tune ${name}`, title: 'Find the value that makes the proposal best' };
    const place = this.places.get(name) ?? {
      region: new Region(h('span', { class: 'group' })),
      tune: quietButton('Tune', () => this.dispatch({ type: 'tune', name }), attributes),
    };
    this.places.set(name, place);
    return place;
  }
}
