package cluster

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/json"
	"encoding/pem"
	"errors"
	"io/fs"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/textfile"
)

const (
	// certificateName stands for any host: workers trust one certificate, not a name.
	certificateName = "ecosweep"
	// keySuffix makes the name of the server's private key. The key is kept
	// apart from the access file so that no worker can pose as the server.
	keySuffix     = ".key"
	maxAccessSize = 64 << 10
)

// access is the content of an access file: all that a worker needs.
type access struct {
	URL         string `json:"url"`
	User        string `json:"user"`
	Password    string `json:"password"`
	Certificate string `json:"certificate"`

	// On the coordinator only.
	serverTLS *tls.Config
	newKey    []byte // not yet saved
}

func readAccess(path string) (*access, error) {
	at := diag.Pos{File: path}
	if _, err := os.Stat(path); err != nil {
		return nil, diag.Errorf(at, "%v; give the file that coordinator run --listen HOST:PORT --access FILE wrote", errors.Unwrap(err))
	}
	text, err := textfile.Read(path, maxAccessSize)
	if err != nil {
		return nil, err
	}
	var a access // A JSON error could quote the password, so it is not shown.
	if json.Unmarshal([]byte(text), &a) != nil || a.User == "" || a.Password == "" || a.address() == "" ||
		!x509.NewCertPool().AppendCertsFromPEM([]byte(a.Certificate)) {
		return nil, diag.Errorf(at, "this is not an access file, or it is damaged; give workers a copy of the coordinator's, and give a coordinator its own or a new name")
	}
	return &a, nil
}

func (a *access) address() string {
	u, err := url.Parse(a.URL)
	if err != nil || u.Port() == "" {
		return ""
	}
	return u.Host
}

func loadOrCreateAccess(path string) (a *access, err error) {
	var key []byte
	if _, err = os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if a, err = newAccess(); err != nil {
			return nil, err
		}
		key = a.newKey
	} else if a, err = readAccess(path); err != nil {
		return nil, err
	} else {
		key, _ = os.ReadFile(path + keySuffix)
	}
	pair, err := tls.X509KeyPair([]byte(a.Certificate), key)
	if err != nil {
		return nil, diag.Errorf(diag.Pos{File: path + keySuffix}, "the server's key is missing or does not match %s; restore it, or delete %[1]s and give the workers the new one", path)
	}
	a.serverTLS = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS13}
	return a, nil
}

func newAccess() (*access, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: certificateName}, DNSNames: []string{certificateName},
		// Neither a wrong clock nor a long sweep should lock workers out.
		NotBefore: time.Unix(0, 0), NotAfter: time.Now().AddDate(100, 0, 0),
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}
	return &access{
		User: "worker", Password: rand.Text(),
		Certificate: string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})),
		newKey:      pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}),
	}, nil
}

// publish saves the file, with the address at which the server now listens.
func (a *access) publish(path, host string, port int) (err error) {
	if host == "" || net.ParseIP(host).IsUnspecified() {
		if host, err = os.Hostname(); err != nil {
			return err
		}
	}
	a.URL = "tls://" + net.JoinHostPort(host, strconv.Itoa(port))
	if a.newKey != nil {
		if err := writeSecret(path+keySuffix, a.newKey); err != nil {
			return err
		}
	}
	data, err := json.MarshalIndent(a, "", "  ")
	if err != nil {
		return err
	}
	return writeSecret(path, append(data, '\n'))
}

// writeSecret replaces a file in one step, with mode 0600.
func writeSecret(path string, data []byte) error {
	err := os.MkdirAll(filepath.Dir(path), 0o700)
	var f *os.File
	if err == nil {
		f, err = os.CreateTemp(filepath.Dir(path), ".ecosweep-access-")
	}
	if err == nil {
		defer os.Remove(f.Name())
		_, err = f.Write(data)
		err = errors.Join(err, f.Sync(), f.Close())
	}
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		return diag.Errorf(diag.Pos{File: path}, "cannot write it (%v); give --access a path that you can write to", err)
	}
	return nil
}

// accessRoute leads to the coordinator that wrote the file, at the address in
// the file unless another is given.
func accessRoute(path, otherURL string) (route, error) {
	a, err := readAccess(path)
	if err != nil {
		return route{}, err
	}
	to := route{url: a.URL, label: a.address(), options: []nats.Option{nats.SetCustomDialer(accessDialer(path)), nats.SkipHostLookup()}}
	if otherURL != "" {
		if to, err = (Server{URL: otherURL}).route(); err != nil {
			return to, err
		}
	}
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(a.Certificate))
	to.fix = "copy the coordinator's current access file to " + path
	to.options = append(to.options, nats.UserInfo(a.User, a.Password), nats.IgnoreDiscoveredServers(),
		nats.Secure(&tls.Config{RootCAs: roots, ServerName: certificateName, MinVersion: tls.VersionTLS13}))
	return to, nil
}

// An accessDialer reads the address anew for each attempt, so that workers
// that share the file follow a coordinator that restarts elsewhere.
type accessDialer string

func (path accessDialer) Dial(network, address string) (net.Conn, error) {
	if a, err := readAccess(string(path)); err == nil {
		address = a.address()
	}
	return net.DialTimeout(network, address, 5*time.Second)
}
