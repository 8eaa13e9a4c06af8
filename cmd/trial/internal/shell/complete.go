package shell

import (
	"context"
	"os"
	"slices"
	"strings"

	"example.com/trialdb/trial"
)

var (
	commandBehind = pattern(`(?:^|\n)\s*\\(\pL*)(\s+[^\n]*)?$`)
	nameBehind    = pattern("(`[^`\n]*|[?$]?[\\pL\\pN_]*)$")
	// argumentBehind is the last argument of a command, whose quote may be open.
	argumentBehind = pattern(`(?:^|\s)((?:"[^"]*"|'[^']*'|[^\s"'])*(?:"[^"]*|'[^']*)?)$`)
	plainName      = pattern(`^[\pL_][\pL\pN_]*$`)
)

const keywords = "ASK BIND CONSTRUCT DELETE DESCRIBE DISTINCT EXISTS FILTER GRAPH GROUP HAVING INSERT LIMIT MINUS OFFSET " +
	"OPTIONAL ORDER PREFIX SELECT UNION VALUES WHERE intersect join minus select union"

// complete returns the word that ends a text, and what it may become.
func (s *Shell) complete(before string) (word string, candidates []string) {
	word, candidates = s.choices(before)
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(c string) bool {
		return !strings.HasPrefix(c, word) && (strings.Contains(word, "`") || !strings.HasPrefix(c, "`"+word))
	})
	slices.Sort(candidates)
	return word, slices.Compact(candidates)
}

func (s *Shell) choices(before string) (word string, all []string) {
	if typed := commandBehind().FindStringSubmatch(before); typed != nil {
		c, args := findCommand(typed[1]), typed[2]
		if args == "" {
			for _, c := range commands() {
				all = append(all, `\`+c.name+" ")
			}
			return `\` + typed[1], all
		} else if c == nil {
			return "", nil
		}
		if last := argumentBehind().FindStringSubmatch(args); last != nil {
			word = last[1]
		}
		if !c.takesQuery || len(splitWords(strings.TrimSuffix(args, word))) < c.least {
			if c.complete == nil {
				return "", nil
			} else if c.name == "load" {
				word = word[strings.LastIndexByte(word, '=')+1:]
			}
			return word, c.complete(s, word)
		}
	}
	word = nameBehind().FindString(before)
	if rest := strings.TrimSuffix(before, word); strings.HasSuffix(rest, ":") && !strings.HasSuffix(rest, "::") {
		return "", nil // the local part of a prefixed name
	}
	for _, name := range s.relations("") {
		if !plainName().MatchString(name) && !strings.ContainsAny(name, "`:") {
			name = "`" + name + "`"
		}
		all = append(all, name)
	}
	if all = append(all, s.prefixes("")...); word != "" {
		all = append(all, strings.Fields(keywords)...)
	}
	return word, all
}

// peek describes the database, or an empty one if another process holds it.
func (s *Shell) peek() *trial.Info {
	if info, err := s.info(context.Background(), Peek); err == nil {
		return info
	}
	return new(trial.Info)
}

func (s *Shell) stored(string) (names []string) {
	for _, r := range s.peek().Relations {
		names = append(names, r.Name)
	}
	return names
}

func (s *Shell) relations(string) []string {
	return append(s.stored(""), s.defined.names(kindRule, kindLet)...)
}

func (s *Shell) prefixes(string) []string {
	names := append(s.defined.names(kindPrefix), "owl:", "rdf:", "rdfs:", "xsd:")
	for prefix := range s.peek().Prefixes {
		names = append(names, prefix+":")
	}
	return names
}

// files lists the folder that a word is in. A name with a space gets quotes.
func files(_ *Shell, word string) (paths []string) {
	quote := ""
	if strings.HasPrefix(word, `"`) || strings.HasPrefix(word, "'") {
		quote, word = word[:1], word[1:]
	}
	at := strings.LastIndexAny(word, "/"+string(os.PathSeparator)) + 1
	dir, start := word[:at], word[at:]
	entries, _ := os.ReadDir(unquote(dir) + ".") // a folder that cannot be read offers nothing
	for _, entry := range entries {
		name, end := entry.Name(), quote
		if !strings.HasPrefix(name, start) || start == "" && name[0] == '.' {
			continue
		}
		if info, err := os.Stat(unquote(dir) + name); err == nil && info.IsDir() {
			end = "/"
		}
		if rest := name[len(start):]; quote == "" && strings.ContainsAny(rest, " '") {
			name = start + `"` + rest + `"`
		}
		paths = append(paths, quote+dir+name+end)
	}
	return paths
}
