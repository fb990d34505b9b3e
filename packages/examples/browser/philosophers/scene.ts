import { type Dimension, GraphicsCommand as G } from "@jcsp/awt";
import { type Activity, SEATS } from "./college.js";

const NAMES = ["Hypatia", "Kant", "Laozi", "Arendt", "Plato"];
const WAITING = "light-dark(#b45309, #fbbf24)";
const LOOKS: Record<Activity, { color: string; caption: string }> = {
  thinking: { color: "var(--jcsp-accent)", caption: "thinking" },
  hungry: { color: "light-dark(#be123c, #fb7185)", caption: "wants a seat" },
  seated: { color: WAITING, caption: "wants a fork" },
  "one fork": { color: WAITING, caption: "has one fork" },
  eating: { color: "light-dark(#047857, #34d399)", caption: "eating" },
};

/** The picture of the table. People and forks glide towards where the activities put them. */
export class Scene {
  readonly activities: Activity[] = Array(SEATS).fill("thinking");
  meals = 0;
  /** Whether anything had still to go after the last step. */
  moving = false;
  /** From 0, standing back, to 1, at the table. */
  readonly #nearness: number[] = Array(SEATS).fill(0);
  /** Each fork lies between two plates at 0, and beside one of them at -1 or 1. */
  readonly #lean: number[] = Array(SEATS).fill(0);

  /** Moves everything this much of its remaining way. */
  advance(fraction: number): void {
    this.moving = false;
    const glide = (values: number[], seat: number, target: number): void => {
      const gap = target - (values[seat] ?? 0);
      values[seat] = target - gap * (1 - fraction);
      this.moving ||= Math.abs(gap) > 0.005;
    };
    this.activities.forEach((activity, seat) => {
      glide(this.#nearness, seat, activity === "thinking" ? 0 : activity === "hungry" ? 0.3 : 1);
      glide(this.#lean, seat, this.#holder(seat)?.lean ?? 0);
    });
  }

  draw({ width, height }: Dimension): G[] {
    const unit = Math.min(width / 640, height / 470);
    const at = (place: number, distance: number): [number, number] => {
      const angle = (2 * Math.PI * place) / SEATS;
      return [Math.sin(angle) * distance * unit, -Math.cos(angle) * distance * unit];
    };
    const disc = (color: string, [x, y]: [number, number], radius: number): G[] => [
      G.SetColor(color),
      G.FillOval(x - radius * unit, y - radius * unit, 2 * radius * unit, 2 * radius * unit),
    ];
    const text = (color: string, weight: number, size: number, words: string, x: number, y: number): G[] => [
      G.SetColor(color),
      G.SetFont(`${weight} ${Math.max(10, size * unit)}px system-ui, sans-serif`),
      G.DrawString(words, x, y),
    ];
    const fork = (place: number, color: string): G[] => {
      const [dx, dy] = at(place + SEATS / 4, 1);
      const point = (across: number, distance: number): [number, number] => {
        const [x, y] = at(place, distance);
        return [x + across * dx, y + across * dy];
      };
      const head = [point(-4, 72), point(-4, 82), point(0, 87), point(4, 82), point(4, 72)];
      const [xs, ys] = [head.map(([x]) => x), head.map(([, y]) => y)];
      return [G.SetColor(color), G.DrawLine(...point(0, 72), ...point(0, 112)), G.DrawPolyline(xs, ys)];
    };

    const places = this.activities.flatMap((activity, seat) => {
      const { color, caption } = LOOKS[activity];
      const lean = this.#lean[seat] ?? 0;
      const holder = this.#holder(seat);
      const [x, y] = at(seat, 208 - 48 * (this.#nearness[seat] ?? 0));
      const side = x < -1 ? -1 : 1;
      const name = NAMES[seat] ?? "";
      return [
        ...disc("var(--jcsp-control-border)", at(seat, 92), 22),
        ...disc("var(--jcsp-raised)", at(seat, 92), 21),
        ...disc(activity === "eating" ? color : "var(--jcsp-subtle)", at(seat, 92), 13),
        ...fork(seat - 0.5 + 0.22 * lean, holder ? LOOKS[holder.activity].color : "var(--jcsp-muted)"),
        ...disc(color, [x, y], 24),
        G.SetTextAlign("center"),
        ...text("var(--jcsp-on-accent)", 600, 19, name.charAt(0), x, y + 7 * unit),
        G.SetTextAlign(side < 0 ? "right" : "left"),
        ...text("var(--jcsp-text)", 600, 14, name, x + side * 33 * unit, y - 3 * unit),
        ...text(color, 400, 13, caption, x + side * 33 * unit, y + 14 * unit),
      ];
    });
    return [
      G.Clear(),
      G.Translate(width / 2, height / 2 + 16 * unit),
      G.SetLineWidth(2 * unit),
      ...disc("var(--jcsp-hover)", [0, 0], 126),
      G.SetTextAlign("center"),
      ...text("var(--jcsp-text)", 600, 28, String(this.meals), 0, 4 * unit),
      ...text("var(--jcsp-muted)", 400, 13, this.meals === 1 ? "meal" : "meals", 0, 22 * unit),
      ...places,
    ];
  }

  /** Who has the fork that this seat takes first: its own philosopher, or the one before. */
  #holder(seat: number): { activity: Activity; lean: number } | undefined {
    const activity = this.activities[seat];
    if (activity === "one fork" || activity === "eating") return { activity, lean: 1 };
    return this.activities.at(seat - 1) === "eating" ? { activity: "eating", lean: -1 } : undefined;
  }
}
