package external

import (
	"os/exec"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A group is a job object. However this process dies, its handle closes and
// Windows ends the job.
type group struct {
	job    windows.Handle
	killed sync.Once
}

func newGroup(string) (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	g := &group{job: job}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	if _, err := windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits))); err != nil {
		g.close()
		return nil, err
	}
	return g, nil
}

func (g *group) start(cmd *exec.Cmd) error {
	// In a group of its own, the program does not receive the console's Ctrl-C.
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
	if err := cmd.Start(); err != nil {
		return err
	}
	handle, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(cmd.Process.Pid))
	if err == nil {
		err = windows.AssignProcessToJobObject(g.job, handle)
		_ = windows.CloseHandle(handle)
	}
	if err != nil {
		_ = cmd.Process.Kill()
		go cmd.Wait()
	}
	return err
}

func (g *group) kill() {
	g.killed.Do(func() { _ = windows.TerminateJobObject(g.job, 1) })
}

func (g *group) close() {
	g.kill()
	_ = windows.CloseHandle(g.job)
}

// hasRead allows a fixed time for starting, because looking into a pipe blocks
// while the program is reading from it.
func (p *process) hasRead() bool { return time.Since(p.started) > 10*time.Second }

// leftInput needs the program ended and its input closed.
func (p *process) leftInput() bool {
	n, _ := p.unread.Read(make([]byte, 1))
	return n > 0
}
