package main

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/server"
)

// accessFlags say who can reach a server, and who can write to it.
type accessFlags struct {
	listen, tokenFile string
	writable          bool
	hosts, origins    []string
}

func (f *accessFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:7878", "listen on `HOST:PORT`; no host means every address, and port 0 a free one")
	flags.BoolVar(&f.writable, "writable", false, "accept SPARQL updates")
	flags.StringVar(&f.tokenFile, "token-file", "", "require the token in `FILE` for updates (default $TRIAL_TOKEN)")
	flags.StringArrayVar(&f.hosts, "allow-host", nil, "also answer to the host `NAME`, or to any with *; may be repeated")
	flags.StringArrayVar(&f.origins, "allow-origin", nil, "let pages of `ORIGIN`, such as https://example.org, or of any with *, send requests; may be repeated")
}

// settle fills in who may do what, and returns the address to listen on. It refuses
// any setting in which a stranger could write.
func (f *accessFlags) settle(c *server.Config) (*net.TCPAddr, error) {
	host, _, err := net.SplitHostPort(f.listen)
	if err != nil {
		return nil, usagef("%q is no address for --listen: write HOST:PORT, such as 127.0.0.1:8080", f.listen)
	}
	address, err := net.ResolveTCPAddr("tcp", f.listen)
	if err != nil {
		return nil, usagef("cannot listen on %s: %v", f.listen, err)
	}
	c.Writable, c.Hosts = f.writable, []string{host}
	for _, name := range f.hosts {
		if name == "" || strings.Contains(name, "/") || name != "*" && strings.Contains(name, "*") {
			return nil, usagef("%q is no name for --allow-host: write one such as db.example.org, or *", name)
		}
		c.Hosts = append(c.Hosts, strings.TrimSuffix((&url.URL{Host: name}).Hostname(), "."))
	}
	for _, text := range f.origins {
		origin, err := parseOrigin(text)
		if err != nil {
			return nil, err
		}
		c.Origins = append(c.Origins, origin)
	}
	if c.Token, err = f.token(); err != nil {
		return nil, err
	}
	const mend = "needs a token: put one in a file and give --token-file, or set TRIAL_TOKEN"
	switch open := f.writable && c.Token == ""; {
	case open && !address.IP.IsLoopback():
		return nil, usagef("%s is not a loopback address, so --writable %s", f.listen, mend)
	case open && (slices.Contains(c.Hosts, "*") || slices.Contains(c.Origins, "*")):
		return nil, usagef("with * any web page can send requests, so --writable %s", mend)
	}
	return address, nil
}

// parseOrigin returns an origin as a browser spells it.
func parseOrigin(text string) (string, error) {
	if text == "*" {
		return text, nil
	}
	u, err := url.Parse(text)
	if err != nil || u.Host == "" || strings.Contains(u.Host, "*") || !strings.EqualFold(u.Scheme+"://"+u.Host, strings.TrimSuffix(text, "/")) {
		return "", usagef("%q is no origin for --allow-origin: write one such as https://example.org or http://localhost:3000, or *", text)
	}
	return u.Scheme + "://" + strings.TrimSuffix(u.Host, map[string]string{"http": ":80", "https": ":443"}[u.Scheme]), nil
}

// token never comes from a flag, which other users could see in the list of processes.
func (f *accessFlags) token() (string, error) {
	if f.tokenFile == "" {
		return strings.TrimSpace(os.Getenv("TRIAL_TOKEN")), nil
	} else if !f.writable {
		return "", usagef("a token guards only updates, and there is no --writable: queries never need one")
	}
	content, err := os.ReadFile(f.tokenFile)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return "", &wrongFileError{f.tokenFile, e.Err}
	}
	token := strings.TrimSpace(string(content))
	if token == "" || strings.ContainsFunc(token, func(r rune) bool { return r < ' ' }) {
		return "", usagef("%s must hold the token alone, on one line", f.tokenFile)
	}
	return token, nil
}

func listen(address *net.TCPAddr) (net.Listener, error) {
	listener, err := net.ListenTCP("tcp", address)
	if e, ok := errors.AsType[*os.SyscallError](err); ok {
		return nil, withMend(fmt.Errorf("cannot listen on %s: %w", address, e.Err), "choose another address with --listen, where port 0 takes a free one")
	}
	return listener, err
}

// urlOf returns a URL that works on this machine, and says who else can connect.
func urlOf(address net.Addr) (link, audience string) {
	host, audience := address.String(), "the network"
	if tcp, ok := address.(*net.TCPAddr); ok && tcp.IP.IsLoopback() {
		audience = "this machine"
	} else if ok && tcp.IP.IsUnspecified() {
		host = net.JoinHostPort("127.0.0.1", strconv.Itoa(tcp.Port))
	}
	return "http://" + host + "/", audience
}
