package cli

// Under ulimit, Go's heap fails with a stack trace that no program can catch. So
// the program then runs itself as a child, and the parent reads the child's
// descriptor 2, to which only the runtime writes. The child's own messages go to a
// copy of the real one.

import "os"

// A record is a mark, a text and a zero byte, amid whatever the runtime prints.
const (
	sayMark    = "\x00say "
	removeMark = "\x00remove "
)

// parentLink is a child's way to its parent. A nil one does nothing.
type parentLink struct{ pipe *os.File }

func (p *parentLink) send(mark, text string) {
	if p != nil {
		_, _ = p.pipe.WriteString(mark + text + "\x00") // without a parent there is nobody to tell
	}
}

func (p *parentLink) sayOnCrash(message string) { p.send(sayMark, message) }

func (p *parentLink) removeOnCrash(path string) { p.send(removeMark, path) }
