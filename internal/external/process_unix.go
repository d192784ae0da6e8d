//go:build unix

package external

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// watch waits for the end of its input, then removes the folder $0 and kills its
// process group. The user's command never passes through this shell.
const watch = `trap '' HUP INT TERM; read -r _; rm -rf -- "$0"; kill -KILL 0`

// A group is a process group led by a watcher, whose input this process holds.
// However this process dies, the pipe closes and the watcher ends the group.
// Where there is no /bin/sh, the program leads the group itself.
type group struct {
	id       int
	watcher  *exec.Cmd
	lifeline *os.File
	killed   sync.Once
}

func newGroup(scratch string) (*group, error) {
	watched, lifeline, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer watched.Close()
	g := &group{lifeline: lifeline}
	watcher := exec.Command("/bin/sh", "-c", watch, scratch)
	watcher.Stdin = watched
	if g.start(watcher) == nil {
		g.watcher = watcher
	}
	return g, nil
}

func (g *group) start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.id}
	err := cmd.Start()
	if err == nil && g.id == 0 {
		g.id = cmd.Process.Pid
	}
	return err
}

func (g *group) kill() {
	g.killed.Do(func() {
		if g.id > 0 {
			_ = syscall.Kill(-g.id, syscall.SIGKILL) // It may be gone already.
		}
	})
}

func (g *group) close() {
	g.kill()
	g.lifeline.Close()
	if g.watcher != nil {
		_ = g.watcher.Wait() // It was killed.
	}
}

// hasRead reports whether the program has taken all that was sent to it.
func (p *process) hasRead() bool { return p.sent.Load() && !p.leftInput() }

func (p *process) leftInput() bool {
	request := uint(0x4004667f) // FIONREAD on macOS and the BSDs
	if runtime.GOOS == "linux" {
		request = 0x541b
	}
	n, err := unix.IoctlGetInt(int(p.unread.Fd()), request)
	return err == nil && n > 0
}
