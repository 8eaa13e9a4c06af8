package main

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	inlineCode  = regexp.MustCompile("```.*?```|``.*?``|`[^`\n]*`")
	linkTarget  = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	headingLine = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// links returns the page's relative links, as paths in the repository, each with any anchor.
func (m markdown) links() (links []string) {
	prose := inlineCode.ReplaceAllString(fencedBlock.ReplaceAllString(m.text, ""), "")
	for _, match := range linkTarget.FindAllStringSubmatch(prose, -1) {
		if target := match[1]; target[0] == '#' {
			links = append(links, m.name+target)
		} else if !strings.Contains(target, "://") {
			links = append(links, path.Join(path.Dir(m.name), target))
		}
	}
	return links
}

// anchors returns the names that GitHub gives to the page's headings.
func (m markdown) anchors() (anchors []string) {
	seen := map[string]int{}
	for _, match := range headingLine.FindAllStringSubmatch(fencedBlock.ReplaceAllString(m.text, ""), -1) {
		anchor := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		if seen[anchor]++; seen[anchor] > 1 {
			anchor += "-" + strconv.Itoa(seen[anchor]-1)
		}
		anchors = append(anchors, anchor)
	}
	return anchors
}

func TestEveryLinkInTheManualResolves(t *testing.T) {
	for _, page := range append(manualPages(t), readMarkdown(t, "testdata/README.md")...) {
		for _, link := range page.links() {
			file, anchor, anchored := strings.Cut(link, "#")
			if _, err := os.Stat(filepath.Join(repository, file)); err != nil || !fs.ValidPath(file) {
				t.Errorf("%s links to %s, which is not in the repository", page.name, file)
			} else if anchored && !slices.Contains(readMarkdown(t, file)[0].anchors(), anchor) {
				t.Errorf("%s links to %s, which is no heading", page.name, link)
			}
		}
	}
}

func TestTheREADMELinksToEveryPageOfTheManual(t *testing.T) {
	links := readMarkdown(t, "README.md")[0].links()
	for _, page := range readMarkdown(t, "docs/*.md") {
		if !slices.Contains(links, page.name) {
			t.Errorf("README.md has no link to %s", page.name)
		}
	}
}
