package console

import (
	"encoding/json"
	"os"
	"strings"
)

// PrintText writes an answer that is text to standard output. A terminal obeys none of it.
func PrintText(text string) error {
	if IsTerminal(os.Stdout) {
		text = Printable(text)
	}
	_, err := os.Stdout.WriteString(text)
	return err
}

// PrintJSON writes an answer that is an object. The escapes of [Printable] are JSON's own.
func PrintJSON[T any](object T) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(object); err != nil {
		return err
	}
	return PrintText(text.String())
}
