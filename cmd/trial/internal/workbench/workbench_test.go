package workbench_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"example.com/trialdb/cmd/trial/internal/workbench"
)

func get(path, etag string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, path, nil)
	r.Header.Set("If-None-Match", etag)
	workbench.Handler().ServeHTTP(w, r)
	return w
}

func TestThePageHasAStrictPolicyWithAFreshNonce(t *testing.T) {
	policy := get("/", "").Header().Get("Content-Security-Policy")
	if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
	if policy == get("/", "").Header().Get("Content-Security-Policy") {
		t.Error("two pages have the same nonce")
	}
}

func TestOnlyFilesAreServedAndNotSentTwice(t *testing.T) {
	for _, path := range []string{"/assets/", "/assets/third_party", "/assets/none.js", "/index.html", "/workbench.go"} {
		if code := get(path, "").Code; code != http.StatusNotFound {
			t.Errorf("%s: status %d", path, code)
		}
	}
	etag := get("/assets/main.js", "").Header().Get("ETag")
	if code := get("/assets/main.js", etag).Code; code != http.StatusNotModified {
		t.Errorf("a file that the browser has: status %d", code)
	}
	if code := get("/assets/api.js", etag).Code; code != http.StatusOK {
		t.Errorf("a file that differs: status %d", code)
	}
}
