package cluster

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/ecosweep/ecosweep/internal/diag"
)

func listen(t testing.TB, o Options) (c *Cluster, accessPath string) {
	o.Listen, o.Access = "127.0.0.1:0", filepath.Join(t.TempDir(), "access.json")
	return start(t, o), o.Access
}

func TestListenerAdmitsOnlyItsWorkers(t *testing.T) {
	t.Parallel()
	log := &transcript{}
	c, path := listen(t, Options{Logger: log.logger()})
	a, err := readAccess(path)
	must(t, err)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(a.Certificate))
	for name, login := range map[string]nats.Option{
		"no credentials":             nats.Name("anonymous"),
		"a wrong password":           nats.UserInfo(a.User, "guess"),
		"the password as a token":    nats.Token(a.Password),
		"the coordinator's, by port": nats.UserInfo("coordinator", c.server.password),
	} {
		nc, err := nats.Connect(a.URL, login, nats.Timeout(patience), nats.Secure(&tls.Config{RootCAs: roots, ServerName: certificateName}))
		if !errors.Is(err, nats.ErrAuthorization) {
			t.Errorf("%s: %v", name, err)
			nc.Close()
		}
	}

	stranger, err := newAccess()
	must(t, err)
	for want, spoilt := range map[string]access{
		"refused the credentials": {URL: a.URL, User: a.User, Password: stranger.Password, Certificate: a.Certificate},
		"is not trusted":          {URL: a.URL, User: a.User, Password: a.Password, Certificate: stranger.Certificate},
	} {
		data, _ := json.Marshal(spoilt)
		wait, _ := work(t, WorkerOptions{Access: write(t, data), Slots: 1, Logger: log.logger()})
		if err := wait(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "current access file") {
			t.Errorf("worker: %v, want %q", err, want)
		}
	}

	work(t, WorkerOptions{Access: path, Slots: 2, Logger: log.logger()})
	b := newBook("probe", 3, 100, nil)
	must(t, b.run(t, c))
	b.check(t, 0)
	for _, secret := range []string{a.Password, stranger.Password, c.server.password} {
		if strings.Contains(log.String(), secret) {
			t.Errorf("the log holds a password:\n%s", log)
		}
	}
}

func TestWorkerCredentialsAllowOnlyAWorkersSubjects(t *testing.T) {
	t.Parallel()
	_, path := listen(t, Options{})
	to, err := accessRoute(path, "")
	must(t, err)
	denials := make(chan error, 1)
	nc, err := nats.Connect(to.url, append(to.options, nats.Timeout(patience),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { denials <- err }))...)
	must(t, err)
	defer nc.Close()
	denied := func(subject string, err error) {
		must(t, err)
		var denial error
		eventually(t, subject+" is denied", func() bool { return len(denials) > 0 })
		if denial = <-denials; !errors.Is(denial, nats.ErrPermissionViolation) || !strings.Contains(denial.Error(), subject) {
			t.Errorf("%s: %v", subject, denial)
		}
	}
	for _, subject := range []string{
		subjectSweeps, prefixJobs + "x", workerInbox + ".x", "$JS.API.STREAM.DELETE.x", "$JS.API.STREAM.PURGE.x",
		"$JS.API.STREAM.CREATE.x", "$JS.API.CONSUMER.DELETE.x.workers",
	} {
		denied(subject, nc.Publish(subject, nil))
	}
	for _, subject := range []string{">", prefixInbound + ">", prefixJobs + ">", "_INBOX.>"} {
		_, err := nc.SubscribeSync(subject)
		denied(subject, err)
	}
}

func TestAccessFileIsPrivateAndReused(t *testing.T) {
	t.Parallel()
	first, path := listen(t, Options{})
	before, err := readAccess(path)
	must(t, err)
	for _, name := range []string{path, path + keySuffix} {
		if info, err := os.Stat(name); err != nil || info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
			t.Errorf("%s: %v, %v", name, info.Mode(), err)
		}
	}
	work(t, WorkerOptions{Access: path, Slots: 1})
	must(t, newBook("probe", 1, 1, nil).run(t, first))

	// The same worker follows the coordinator to its new port.
	second := start(t, Options{Listen: "127.0.0.1:0", Access: path, Lease: quickLease})
	must(t, first.Close())
	must(t, newBook("probe", 1, 1, nil).run(t, second))
	if after, err := readAccess(path); err != nil || after.Password != before.Password || after.Certificate != before.Certificate {
		t.Errorf("the credentials changed (%v)", err)
	}
}

func TestBadAccessFilesAreRefusedAndKept(t *testing.T) {
	t.Parallel()
	a, err := newAccess()
	must(t, err)
	a.URL = "tls://127.0.0.1:1" // never dialled
	keyless, _ := json.Marshal(a)
	for content, want := range map[string]string{"model: probe\n": "not an access file", string(keyless): "key is missing"} {
		path := write(t, []byte(content))
		_, err := Start(t.Context(), Options{Listen: "127.0.0.1:0", Access: path})
		if _, usage := errors.AsType[*diag.Error](err); !usage || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if after, _ := os.ReadFile(path); string(after) != content {
			t.Errorf("the file was changed to %q", after)
		}
	}
}

func write(t testing.TB, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, data, 0o600))
	return path
}
