package page_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// A view is what the browser made of a page.
type view struct {
	Text     string
	Injected int // elements that only a user's text could have made
	Overflow int // pixels by which the page is wider than its window
	Charts   int // that have a size, and curves
	Lanes    []string
	Scopes   int
	Holds    int
	Waits    int
	Banners  []string
	// Arrows counts them all, and Aimed those that end at a hold.
	Arrows, Aimed int
	Clipped       []string // labels that stick out of their drawing
}

const look = `(() => {
	const all = selector => [...document.querySelectorAll(selector)];
	all('details').forEach(d => d.open = true);
	const box = e => e.getBoundingClientRect();
	const meets = (a, b) => a.left - 4 <= b.right && b.left <= a.right + 4 && a.top <= b.bottom && b.top <= a.bottom;
	const head = line => { const b = box(line), x = line.x2.baseVal.value > line.x1.baseVal.value ? b.right : b.left;
		return {left: x, right: x, top: b.top, bottom: b.bottom} };
	const outside = (a, b) => a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1 || a.bottom > b.bottom + 1;
	return {
		Text: document.body.textContent,
		Injected: all('script, img, u').length,
		Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
		Charts: all('.chart svg').filter(svg => box(svg).height > 100 && svg.querySelector('path')).length,
		Lanes: all('text.lane').map(e => e.firstChild.textContent),
		Scopes: all('rect.scope').length, Holds: all('rect.hold').length, Waits: all('rect.waiting').length,
		Banners: all('text.banner').map(e => e.firstChild.textContent),
		Arrows: all('line.arrow').length,
		Aimed: all('line.arrow').filter(line => all('rect.hold').some(hold => meets(head(line), box(hold)))).length,
		Clipped: all('svg text').filter(e => outside(box(e), box(e.ownerSVGElement))).map(e => e.textContent),
	};
})()`

// startBrowser returns a function that opens a page, and makes the checks that hold for all.
func startBrowser(t *testing.T) func(t *testing.T, path string) view {
	var program string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil {
			program = found
			break
		}
	}
	if program == "" {
		t.Skip("there is no Chromium")
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.WindowSize(1240, 900), chromedp.WSURLReadTimeout(time.Minute),
		// The pages are files, so the browser has no business on the network.
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // without which Chromium refuses to run as root
	}
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	var lock sync.Mutex
	var fetched []string
	err := chromedp.Listen(ctx, func(e any) {
		if sent, ok := e.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(sent.Request.URL, "data:") {
			lock.Lock()
			defer lock.Unlock()
			fetched = append(fetched, sent.Request.URL)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return func(t *testing.T, path string) view {
		t.Helper()
		opening := chromedp.Do(ctx, chromedp.Navigate("file://"+path))
		v, err := chromedp.Run(ctx, chromedp.Evaluate[view](look))
		if err := errors.Join(opening, err); err != nil {
			t.Fatal(err)
		}
		lock.Lock()
		defer lock.Unlock()
		if len(fetched) != 1 || v.Injected > 0 || v.Overflow > 0 || len(v.Clipped) > 0 {
			t.Errorf("fetched %q; %d elements injected; %d pixels too wide; clipped %q", fetched, v.Injected, v.Overflow, v.Clipped)
		}
		fetched = nil
		return v
	}
}

func (v view) mustSay(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(v.Text, text) {
			t.Errorf("the page does not say %q", text)
		}
	}
}

func (v view) hasLane(program string) bool {
	return slices.ContainsFunc(v.Lanes, func(title string) bool { return strings.HasPrefix(title, program+" ") })
}

func TestPagesInChromium(t *testing.T) {
	open := startBrowser(t)
	t.Run("run", func(t *testing.T) {
		v := open(t, draw(t, 0, "run", "testdata/markup.toml", "--warmup", "100ms"))
		v.mustSay(t, program, record+" 0", "The bottleneck is record "+record, "module 1 slowed 2 times", "IPL", "warm-up ends", "hold wait")
		if v.Charts != 2 {
			t.Errorf("%d charts", v.Charts)
		}
	})
	t.Run("sweep", func(t *testing.T) {
		v := open(t, draw(t, 0, "sweep", "testdata/markup.toml", "--set", "fault=[]", "--vary", "rate=200,400,600,2000", "--seeds", "2"))
		v.mustSay(t, "knee", "record "+record, "±")
		if v.Charts != 4 {
			t.Errorf("%d charts", v.Charts)
		}
		open(t, draw(t, 0, "sweep", "testdata/markup.toml", "--vary", "mix[0].program="+program, "--seeds", "1")).mustSay(t, program)
	})
	t.Run("compare", func(t *testing.T) {
		v := open(t, draw(t, 0, "compare", "testdata/markup.toml", "testdata/markup.toml", "--set-b", "dasd.service=100us", "--seeds", "3"))
		v.mustSay(t, "B differs from A", "better", program)
	})
	t.Run("test", func(t *testing.T) {
		v := open(t, draw(t, 1, "test", "testdata/markup.tpf"))
		v.mustSay(t, "fiwhc D1 "+record+" 0", "</pre><u>", "lands")
		if !v.hasLane("A") || !v.hasLane("B") || !v.hasLane(program) || v.Scopes != 2 || v.Holds < 2 || v.Waits < 3 || v.Arrows != 3 || v.Aimed != 3 ||
			len(v.Banners) != 2 || v.Banners[0] != "IPL: power failure" {
			t.Errorf("%+v", v)
		}
	})
	t.Run("explore", func(t *testing.T) {
		v := open(t, draw(t, 1, "explore", "testdata/deadlock.tpf"))
		v.mustSay(t, record+" 1", "deadlock")
		if len(v.Lanes) != 2 || v.Arrows != 2 || v.Aimed != 2 {
			t.Errorf("%+v", v)
		}
	})
}
