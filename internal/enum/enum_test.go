package enum

import "testing"

type colour uint8

var colours = Names[colour]{"", "red", "green"}

func TestOf(t *testing.T) {
	for value, want := range map[colour]string{0: "", 2: "green", 3: "colour(3)", 255: "colour(255)"} {
		if got := colours.Of(value); got != want {
			t.Errorf("%d is named %q, want %q", value, got, want)
		}
	}
}

func TestFind(t *testing.T) {
	for name, want := range map[string]colour{"red": 1, "GREEN": 2, "": 0, "blue": 0} {
		if got, found := colours.Find(name); got != want || found != (want != 0) {
			t.Errorf("%q gave %d and %v, want %d", name, got, found, want)
		}
	}
}
