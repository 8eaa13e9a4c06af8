package generate

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
)

// Vocabulary is the namespace of the university data's classes and properties. It is as long
// as LUBM's, as are the IRIs of people and places, so that a triple takes as many bytes.
const Vocabulary = "http://vocabulary.example/benchmarks/university/schema#"

// DepartmentsPerUniversity is the mean of LUBM's range. A department has about 6,600 triples.
const DepartmentsPerUniversity = 20

const (
	rdfType = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
	rdfs    = "http://www.w3.org/2000/01/rdf-schema#"
	// almaMaters is the number of universities from which people hold degrees.
	almaMaters = 1000
)

// schema lists (term, RDFS property, term).
var schema = [][3]string{
	{"FullProfessor", "subClassOf", "Professor"},
	{"AssociateProfessor", "subClassOf", "Professor"},
	{"AssistantProfessor", "subClassOf", "Professor"},
	{"Professor", "subClassOf", "Faculty"},
	{"Lecturer", "subClassOf", "Faculty"},
	{"Faculty", "subClassOf", "Employee"},
	{"Employee", "subClassOf", "Person"},
	{"UndergraduateStudent", "subClassOf", "Student"},
	{"GraduateStudent", "subClassOf", "Student"},
	{"Student", "subClassOf", "Person"},
	{"TeachingAssistant", "subClassOf", "Person"},
	{"ResearchAssistant", "subClassOf", "Person"},
	{"GraduateCourse", "subClassOf", "Course"},
	{"University", "subClassOf", "Organization"},
	{"Department", "subClassOf", "Organization"},
	{"ResearchGroup", "subClassOf", "Organization"},
	{"headOf", "subPropertyOf", "worksFor"},
	{"worksFor", "subPropertyOf", "memberOf"},
	{"undergraduateDegreeFrom", "subPropertyOf", "degreeFrom"},
	{"mastersDegreeFrom", "subPropertyOf", "degreeFrom"},
	{"doctoralDegreeFrom", "subPropertyOf", "degreeFrom"},
	{"degreeFrom", "domain", "Person"},
	{"degreeFrom", "range", "University"},
	{"teacherOf", "domain", "Faculty"},
	{"advisor", "range", "Professor"},
}

// span is a range of counts, both ends included.
type span struct{ least, most int }

// ranks lists the faculty of a department, professors first.
var ranks = []struct {
	class                string
	people, publications span
}{
	{"FullProfessor", span{7, 10}, span{15, 20}},
	{"AssociateProfessor", span{10, 14}, span{10, 18}},
	{"AssistantProfessor", span{8, 11}, span{5, 10}},
	{"Lecturer", span{5, 7}, span{0, 5}},
}

// Universities writes a class and property hierarchy and then the given number of departments
// as N-Triples, no triple twice. A department is the same whatever number follows it, so
// a query about one has the same answer at every size.
func Universities(w io.Writer, seed uint64, departments int) error {
	out := bufio.NewWriterSize(w, 1<<20)
	d := department{out: out}
	for _, s := range schema {
		d.triple(term(s[0]), "<"+rdfs+s[1]+">", term(s[2]))
	}
	for i := range departments {
		d = department{out: out, r: rand.New(rand.NewPCG(seed, uint64(i)))}
		d.write(i/DepartmentsPerUniversity, i%DepartmentsPerUniversity)
		if err := out.Flush(); err != nil {
			return err
		}
	}
	return out.Flush()
}

// department writes one department, and remembers what later members refer to.
type department struct {
	out  *bufio.Writer
	r    *rand.Rand
	host string
	iri  string

	faculty                  int
	professors, publications []string
	courses, graduateCourses []string
}

func (d *department) write(university, number int) {
	if number == 0 {
		d.named(universityIRI(university), "University", university)
	}
	d.host = fmt.Sprintf("Department%d.University%d.example", number, university)
	d.iri = "<http://" + d.host + ">"
	d.named(d.iri, "Department", number)
	d.link(d.iri, "subOrganizationOf", universityIRI(university))
	for _, rank := range ranks {
		for i := range d.count(rank.people) {
			d.teacher(rank.class, i, d.count(rank.publications))
		}
	}
	d.link(d.professors[0], "headOf", d.iri)
	for i := range d.count(span{8 * d.faculty, 14 * d.faculty}) {
		d.undergraduate(i)
	}
	for i := range d.count(span{3 * d.faculty, 4 * d.faculty}) {
		d.graduate(i)
	}
	for i := range d.count(span{10, 20}) {
		group := d.member("ResearchGroup", i)
		d.triple(group, rdfType, term("ResearchGroup"))
		d.link(group, "subOrganizationOf", d.iri)
	}
}

func (d *department) teacher(class string, number, publications int) {
	d.faculty++
	who := d.person(class, number, "worksFor")
	for _, degree := range []string{"undergraduateDegreeFrom", "mastersDegreeFrom", "doctoralDegreeFrom"} {
		d.link(who, degree, universityIRI(d.r.IntN(almaMaters)))
	}
	if class != "Lecturer" {
		d.professors = append(d.professors, who)
		d.link(who, "researchInterest", `"Research`+strconv.Itoa(d.r.IntN(30))+`"`)
	}
	d.courses = d.teach(who, "Course", d.courses)
	d.graduateCourses = d.teach(who, "GraduateCourse", d.graduateCourses)
	for i := range publications {
		paper := d.member(class+strconv.Itoa(number)+"/Publication", i)
		d.named(paper, "Publication", i)
		d.link(paper, "publicationAuthor", who)
		d.publications = append(d.publications, paper)
	}
}

// teach adds to courses one or two that who teaches.
func (d *department) teach(who, class string, courses []string) []string {
	for range d.count(span{1, 2}) {
		course := d.member(class, len(courses))
		d.link(who, "teacherOf", course)
		d.named(course, class, len(courses))
		courses = append(courses, course)
	}
	return courses
}

func (d *department) undergraduate(number int) {
	who := d.person("UndergraduateStudent", number, "memberOf")
	d.linkSome(who, "takesCourse", d.courses, span{2, 4})
	if d.r.IntN(5) == 0 {
		d.linkSome(who, "advisor", d.professors, span{1, 1})
	}
}

func (d *department) graduate(number int) {
	who := d.person("GraduateStudent", number, "memberOf")
	d.linkSome(who, "takesCourse", d.graduateCourses, span{1, 3})
	d.link(who, "undergraduateDegreeFrom", universityIRI(d.r.IntN(almaMaters)))
	d.linkSome(who, "advisor", d.professors, span{1, 1})
	switch d.r.IntN(4) {
	case 0:
		d.triple(who, rdfType, term("TeachingAssistant"))
		d.linkSome(who, "teachingAssistantOf", d.courses, span{1, 1})
	case 1:
		d.triple(who, rdfType, term("ResearchAssistant"))
	}
	for _, paper := range d.choose(d.publications, span{0, 5}) {
		d.link(paper, "publicationAuthor", who)
	}
}

func (d *department) person(class string, number int, membership string) string {
	who := d.member(class, number)
	d.named(who, class, number)
	d.link(who, membership, d.iri)
	d.link(who, "emailAddress", `"`+class+strconv.Itoa(number)+"@"+d.host+`"`)
	d.link(who, "telephone", `"xxx-xxx-xxxx"`)
	return who
}

func (d *department) count(s span) int { return s.least + d.r.IntN(s.most-s.least+1) }

// choose returns distinct members of from, which is much longer than any count asked for.
func (d *department) choose(from []string, count span) []string {
	var chosen []string
	for n := d.count(count); len(chosen) < n; {
		if next := from[d.r.IntN(len(from))]; !slices.Contains(chosen, next) {
			chosen = append(chosen, next)
		}
	}
	return chosen
}

func (d *department) member(class string, number int) string {
	return "<http://" + d.host + "/" + class + strconv.Itoa(number) + ">"
}

func (d *department) named(iri, class string, number int) {
	d.triple(iri, rdfType, term(class))
	d.link(iri, "name", `"`+class+strconv.Itoa(number)+`"`)
}

func (d *department) linkSome(subject, property string, objects []string, count span) {
	for _, object := range d.choose(objects, count) {
		d.link(subject, property, object)
	}
}

func (d *department) link(subject, property, object string) {
	d.triple(subject, term(property), object)
}

func (d *department) triple(s, p, o string) {
	for _, part := range [...]string{s, " ", p, " ", o, " .\n"} {
		_, _ = d.out.WriteString(part) // the writer keeps its first error for Flush
	}
}

func term(name string) string { return "<" + Vocabulary + name + ">" }

func universityIRI(number int) string {
	return "<http://University" + strconv.Itoa(number) + ".example>"
}
