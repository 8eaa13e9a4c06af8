// Package workbench serves the web page on which one writes queries and reads their answers,
// proofs and plans. The page is a client of the server's public routes and nothing more.
//
// Everything is embedded, and runs as it stands. index.html is the page, assets/main.js joins
// our modules, and assets/third_party holds the libraries, which the page's import map names.
package workbench

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"path"
	"strings"
	"time"
)

//go:embed index.html
var page string

//go:embed assets
var assets embed.FS

// policy lets the page load from, and talk to, its own origin alone. The import map is the one
// inline script, and the editor's rules the one inline style. With trusted types required and
// none allowed, the browser refuses to parse any string as markup.
const policy = "default-src 'none'; script-src 'self' 'sha256-%s'; style-src 'self' 'nonce-%s'; " +
	"img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

// contentTypes stands in for the system's table, which on Windows may call a script plain text.
var contentTypes = map[string]string{
	".js":  "text/javascript; charset=utf-8",
	".mjs": "text/javascript; charset=utf-8",
	".css": "text/css; charset=utf-8",
	".svg": "image/svg+xml",
}

// Handler serves the page at / and its files under /assets/.
func Handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", servePage)
	mux.HandleFunc("GET /assets/", serveAsset)
	return mux
}

func servePage(w http.ResponseWriter, _ *http.Request) {
	_, importMap, _ := strings.Cut(page, `<script type="importmap">`)
	importMap, _, _ = strings.Cut(importMap, "</script>")
	// A browser hashes the text with LF, whichever line ends the file was checked out with.
	importMap = strings.ReplaceAll(importMap, "\r\n", "\n")
	nonce := rand.Text()

	h := w.Header()
	h.Set("Content-Security-Policy", fmt.Sprintf(policy, digest([]byte(importMap)), nonce))
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("Cache-Control", "no-store")
	h.Set("Referrer-Policy", "no-referrer")
	h.Set("X-Content-Type-Options", "nosniff")
	_, _ = io.WriteString(w, strings.Replace(page, "{{nonce}}", nonce, 1)) // fails only if the client has left
}

func serveAsset(w http.ResponseWriter, r *http.Request) {
	content, err := assets.ReadFile(strings.TrimPrefix(r.URL.Path, "/"))
	if err != nil {
		http.NotFound(w, r)
		return
	}
	contentType, ok := contentTypes[path.Ext(r.URL.Path)]
	if !ok {
		contentType = "text/plain; charset=utf-8"
	}
	h := w.Header()
	h.Set("Content-Security-Policy", "default-src 'none'")
	h.Set("Content-Type", contentType)
	// Another version of the command may answer at the same address tomorrow, so a browser asks each time.
	h.Set("Cache-Control", "no-cache")
	h.Set("ETag", `"`+digest(content)+`"`)
	h.Set("X-Content-Type-Options", "nosniff")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return base64.StdEncoding.EncodeToString(sum[:])
}
