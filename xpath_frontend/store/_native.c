/* The terms of prolog/xml/tree.pl, built straight from lxml's tree.
 *
 * A Selection has a row for each node of a projection, and xml_native:native_table/2 makes terms
 * of those. projection.py is the reference for both.
 *
 * lxml frees a node that has left its tree, unless Python holds it. So a Selection of a tree that
 * other code can reach holds the node of each row. Other pointers are followed only under the
 * interpreter's lock, and never kept while Python code runs.
 */

#include "../model/lxml_api.h"

#include <stdint.h>
#include <structmember.h>

#include <SWI-Prolog.h>

#define ROWS_BETWEEN_PAUSES 4096
#define KNOWN_NAMES 64
#define ROWS_AHEAD 8
#define BYTES_AHEAD 4096

typedef enum { DOCUMENT, ELEMENT, COMMENT, INSTRUCTION, TEXT, TAIL } Kind;

/* The node of a document is its top element, and that of a text or a tail its owner. */
typedef struct {
    xmlNode *node;
    uint32_t parent, last, depth;
    Kind kind;
} Row;

/* A row's index is its key. Row 0 stands for the parent of the documents. */
typedef struct {
    PyObject_HEAD
    Row *rows;
    uint32_t count, capacity, deepest;
    int attributes, private;
    PyObject *held; /* A list, which starts with the first document's top element. */
} Selection;

static PyObject *make_root, *make_text, *offered;

/* Most of a walk is waiting for memory. A parser puts a node's attributes, its text and the next
 * nodes right after it, so those can be asked for early. A wrong guess does no harm. */
static void prefetch(const xmlNode *node, size_t offset)
{
#ifdef __GNUC__
    for (size_t line = 0; line < 10; line++)
        __builtin_prefetch((const void *)((uintptr_t)node + offset + 64 * line));
#endif
}

/* Reading the tree as lxml does */

static xmlNode *skip_to_node(xmlNode *node)
{
    while (node && !_isElement(node))
        node = node->next;
    return node;
}

/* A text is a run of pieces. This is the next one that is not empty, if the run has any more. */
static xmlNode *skip_to_piece(xmlNode *node)
{
    for (; node; node = node->next) {
        if (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE) {
            if (node->content && node->content[0])
                return node;
        } else if (node->type != XML_XINCLUDE_START && node->type != XML_XINCLUDE_END) {
            break;
        }
    }
    return NULL;
}

/* Selecting rows */

/* `names` is a sorted tuple of bytes, or None for all names. */
static bool is_among(const xmlNode *element, PyObject *names)
{
    if (names == Py_None)
        return true;
    for (Py_ssize_t low = 0, high = PyTuple_GET_SIZE(names); low < high;) {
        Py_ssize_t middle = (low + high) / 2;
        const char *name = PyBytes_AS_STRING(PyTuple_GET_ITEM(names, middle));
        int order = strcmp((const char *)element->name, name);
        if (order == 0)
            return true;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return false;
}

static int as_names(PyObject *given, void *names)
{
    bool fits = given == Py_None || PyTuple_Check(given);
    for (Py_ssize_t at = 0; fits && given != Py_None && at < PyTuple_GET_SIZE(given); at++)
        fits = PyBytes_Check(PyTuple_GET_ITEM(given, at));
    if (!fits)
        PyErr_SetString(PyExc_TypeError, "expected a tuple of bytes, or None");
    *(PyObject **)names = given;
    return fits;
}

static bool add_row(Selection *self, Kind kind, xmlNode *node, uint32_t parent)
{
    if (self->count == self->capacity) {
        size_t larger = self->capacity ? 2 * (size_t)self->capacity : 256;
        Row *rows = larger <= INT32_MAX ? lxml_realloc(self->rows, larger, sizeof(Row)) : NULL;
        if (!rows) {
            PyErr_NoMemory();
            return false;
        }
        self->rows = rows;
        self->capacity = (uint32_t)larger;
    }
    uint32_t key = self->count++, depth = key ? self->rows[parent].depth + 1 : 0;
    self->rows[key] = (Row){node, parent, key, depth, kind};
    self->deepest = Py_MAX(self->deepest, depth);
    return true;
}

/* Every element gets a row on the way down, and loses it on the way up if nothing needs it. */
static bool add_subtree(Selection *self, xmlNode *top, uint32_t root, PyObject *names,
                        PyObject *whole)
{
    uint32_t open = root;
    /* The key of the outermost open node that is loaded with all inside it, or 0. */
    uint32_t entire = whole == Py_None ? root : 0;
    xmlNode *node = top;
    for (;;) {
        xmlNode *next = NULL;
        prefetch(node, BYTES_AHEAD);
        if (node->type == XML_ELEMENT_NODE) {
            if (!add_row(self, ELEMENT, node, open))
                return false;
            open = self->count - 1;
            if (!entire && is_among(node, whole))
                entire = open;
            if (entire && skip_to_piece(node->children) && !add_row(self, TEXT, node, open))
                return false;
            next = skip_to_node(node->children);
        } else if (entire && node->type != XML_ENTITY_REF_NODE) {
            if (!add_row(self, node->type == XML_PI_NODE ? INSTRUCTION : COMMENT, node, open))
                return false;
        }
        while (!next) {
            if (node->type == XML_ELEMENT_NODE) {
                Row *row = &self->rows[open];
                row->last = self->count - 1;
                if (row->last == open && !entire && !is_among(node, names))
                    self->count--;
                if (entire == open)
                    entire = 0;
                open = row->parent;
            }
            if (node == top)
                return true;
            if (entire && skip_to_piece(node->next) && !add_row(self, TAIL, node, open))
                return false;
            if (!(next = skip_to_node(node->next)))
                node = self->rows[open].node;
        }
        node = next;
    }
}

static bool add_document(Selection *self, PyObject *document)
{
    PyObject *top, *children, *names, *whole;
    if (!PyArg_ParseTuple(document, "OO!O&O&", &top, &PyList_Type, &children, as_names, &names,
                          as_names, &whole))
        return false;
    uint32_t root = self->count;
    xmlNode *node = node_of(top);
    if (!node || PyList_Append(self->held, top) < 0 || !add_row(self, DOCUMENT, node, 0))
        return false;
    for (Py_ssize_t at = 0; at < PyList_GET_SIZE(children); at++) {
        node = node_of(PyList_GET_ITEM(children, at));
        if (!node || !add_subtree(self, node, root, names, whole))
            return false;
    }
    self->rows[root].last = self->count - 1;
    return true;
}

static PyObject *python_node(Selection *self, xmlNode *node)
{
    struct LxmlElement *top = (struct LxmlElement *)PyList_GET_ITEM(self->held, 0);
    return (PyObject *)elementFactory(top->_doc, node);
}

/* Making a Python node can run any code, so the caller must have made them all beforehand. */
static bool hold_nodes(Selection *self)
{
    for (Row *row = self->rows + 1; row < self->rows + self->count; row++) {
        if (row->kind == TEXT)
            continue;
        if (!row->node->_private) {
            PyErr_SetString(PyExc_RuntimeError, "the tree changed while it was being loaded");
            return false;
        }
        PyObject *node = python_node(self, row->node);
        bool is_held = node && PyList_Append(self->held, node) == 0;
        Py_XDECREF(node);
        if (!is_held)
            return false;
    }
    return true;
}

/* Selection, as Python sees it: _native.pyi describes it */

static PyObject *selection_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    static char *parameters[] = {"documents", "attributes", "private", NULL};
    PyObject *documents;
    int attributes, private;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "O!pp", parameters, &PyList_Type,
                                     &documents, &attributes, &private))
        return NULL;
    Selection *self = (Selection *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->attributes = attributes;
    /* python_node() can make nodes only of the first document. */
    self->private = private && PyList_GET_SIZE(documents) == 1;
    bool ok = (self->held = PyList_New(0)) && add_row(self, DOCUMENT, NULL, 0);
    for (Py_ssize_t at = 0; ok && at < PyList_GET_SIZE(documents); at++)
        ok = add_document(self, PyList_GET_ITEM(documents, at));
    if (ok && !self->private)
        ok = hold_nodes(self);
    if (!ok)
        Py_CLEAR(self);
    return (PyObject *)self;
}

static void selection_free(Selection *self)
{
    lxml_free(self->rows);
    Py_XDECREF(self->held);
    Py_TYPE(self)->tp_free(self);
}

static Py_ssize_t selection_length(Selection *self)
{
    return self->count;
}

static PyObject *selection_item(Selection *self, Py_ssize_t key)
{
    if (key < 0 || key >= self->count)
        return PyErr_Format(PyExc_IndexError, "no node has the key %zd", key);
    if (key == 0)
        Py_RETURN_NONE;
    Kind kind = self->rows[key].kind;
    PyObject *node = python_node(self, self->rows[key].node);
    if (node && kind == DOCUMENT)
        return PyObject_CallFunction(make_root, "(N)", node);
    if (node && (kind == TEXT || kind == TAIL))
        return PyObject_CallFunction(make_text, "NO", node, kind == TAIL ? Py_True : Py_False);
    return node;
}

static PyObject *selection_find(Selection *self, PyObject *element)
{
    xmlNode *node = node_of(element);
    if (!node)
        return NULL;
    for (uint32_t key = 1; key < self->count; key++)
        if (self->rows[key].node == node && self->rows[key].kind == ELEMENT)
            return PyLong_FromUnsignedLong(key);
    Py_RETURN_NONE;
}

static PyTypeObject selection_type = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "xpath_frontend.store._native.Selection",
    .tp_basicsize = sizeof(Selection),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = selection_new,
    .tp_dealloc = (destructor)selection_free,
    .tp_as_sequence = &(PySequenceMethods){
        .sq_length = (lenfunc)selection_length,
        .sq_item = (ssizeargfunc)selection_item,
    },
    .tp_members = (PyMemberDef[]){
        {"deepest", T_UINT, offsetof(Selection, deepest), READONLY, NULL},
        {NULL},
    },
    .tp_methods = (PyMethodDef[]){
        {"find", (PyCFunction)selection_find, METH_O, NULL},
        {NULL},
    },
};

/* Building terms. A function that gives false has raised a Prolog exception. */

static functor_t node_4, element_3, document_1, text_1, comment_1, instruction_2, pair_2;

typedef struct {
    /* The references in which one node is put together. */
    term_t name, value, pair, attributes, item, key, parent, last, node;
    /* libxml2 keeps one copy of a name, so its address tells which atom it is. */
    const xmlChar *known_names[KNOWN_NAMES];
    term_t known_atoms;
} Parts;

static bool out_of_memory(void)
{
    PyErr_Clear();
    return PL_resource_error("memory");
}

static bool put_atom(term_t into, const void *utf8)
{
    const char *text = utf8 ? utf8 : "";
    size_t length = 0;
    unsigned char bits = 0;
    while (text[length])
        bits |= text[length++];
    if (bits < 0x80)
        return PL_put_atom_nchars(into, length, text);
    return PL_put_chars(into, PL_ATOM | REP_UTF8, length, text);
}

static bool put_known(Parts *parts, term_t into, const xmlChar *name)
{
    size_t slot = (uintptr_t)name % KNOWN_NAMES;
    if (parts->known_names[slot] != name && !put_atom(parts->known_atoms + slot, name))
        return false;
    parts->known_names[slot] = name;
    return PL_put_term(into, parts->known_atoms + slot);
}

/* The rare cases are left to lxml, which needs the interpreter. */
static bool put_read_by(PyObject *(*read)(xmlNode *), term_t into, xmlNode *node)
{
    PyGILState_STATE lock = PyGILState_Ensure();
    PyObject *string = read(node);
    const char *text = string ? PyUnicode_AsUTF8(string) : NULL;
    bool ok = text ? put_atom(into, text) : out_of_memory();
    Py_XDECREF(string);
    PyGILState_Release(lock);
    return ok;
}

static PyObject *value_of(xmlNode *attribute)
{
    return attributeValue(attribute->parent, (xmlAttr *)attribute);
}

static bool put_text(term_t into, const Row *row)
{
    xmlNode *piece = skip_to_piece(row->kind == TAIL ? row->node->next : row->node->children);
    if (piece && skip_to_piece(piece->next))
        return put_read_by(row->kind == TAIL ? tailOf : textOf, into, row->node);
    return put_atom(into, piece ? piece->content : NULL);
}

static bool put_attribute(Parts *parts, xmlAttr *attribute)
{
    const xmlNode *piece = attribute->children;
    bool is_plain = !piece || (piece->type == XML_TEXT_NODE && !piece->next);
    return (attribute->ns ? put_read_by(namespacedName, parts->name, (xmlNode *)attribute)
                          : put_known(parts, parts->name, attribute->name))
        && (is_plain ? put_atom(parts->value, piece ? piece->content : NULL)
                     : put_read_by(value_of, parts->value, (xmlNode *)attribute))
        && PL_cons_functor(parts->pair, pair_2, parts->name, parts->value);
}

static bool put_attributes(Parts *parts, xmlNode *element, bool are_wanted)
{
    xmlAttr *attribute = are_wanted ? element->properties : NULL;
    while (attribute && attribute->next)
        attribute = attribute->next;
    bool ok = PL_put_nil(parts->attributes);
    for (; ok && attribute; attribute = attribute->prev)
        ok = put_attribute(parts, attribute)
            && PL_cons_list(parts->attributes, parts->pair, parts->attributes);
    return ok;
}

static bool put_name(Parts *parts, const xmlNode *element)
{
    if (!_getNs(element))
        return put_known(parts, parts->name, element->name);
    return put_known(parts, parts->pair, element->ns->href)
        && put_known(parts, parts->value, element->name)
        && PL_cons_functor(parts->name, pair_2, parts->pair, parts->value);
}

static bool put_item(Parts *parts, const Selection *self, const Row *row, term_t children)
{
    switch (row->kind) {
    case DOCUMENT:
        return PL_cons_functor(parts->item, document_1, children);
    case ELEMENT:
        return put_attributes(parts, row->node, self->attributes)
            && put_name(parts, row->node)
            && PL_cons_functor(parts->item, element_3, parts->name, parts->attributes, children);
    case COMMENT:
        return put_atom(parts->value, row->node->content)
            && PL_cons_functor(parts->item, comment_1, parts->value);
    case INSTRUCTION:
        return put_atom(parts->name, row->node->name)
            && put_atom(parts->value, row->node->content)
            && PL_cons_functor(parts->item, instruction_2, parts->name, parts->value);
    default:
        return put_text(parts->value, row) && PL_cons_functor(parts->item, text_1, parts->value);
    }
}

/* Lets other threads run, and the bridge's pulse check the limits and Ctrl-C. */
static bool may_go_on(Parts *parts, const Selection *self)
{
    /* Meanwhile a name may be freed, and its address given to another. */
    memset(parts->known_names, 0, sizeof parts->known_names);
    PyThreadState *paused = self->private ? NULL : PyEval_SaveThread();
    int handled = PL_handle_signals();
    if (paused)
        PyEval_RestoreThread(paused);
    return handled >= 0;
}

/* From the last row to the first, so that a node's children are ready before it. */
static bool unify_table(const Selection *self, term_t table)
{
    /* For each depth, the nodes whose parent is still to come. */
    term_t waiting = PL_new_term_refs(self->deepest + 2);
    term_t t = waiting ? PL_new_term_refs(9 + KNOWN_NAMES) : 0;
    if (!t || !PL_unify_compound(table, PL_new_functor(PL_new_atom("nodes"), self->count - 1)))
        return false;
    Parts parts = {t, t + 1, t + 2, t + 3, t + 4, t + 5, t + 6, t + 7, t + 8, {NULL}, t + 9};
    bool ok = true;
    for (uint32_t depth = 0; ok && depth < self->deepest + 2; depth++)
        ok = PL_put_nil(waiting + depth);
    for (uint32_t key = self->count - 1; ok && key > 0; key--) {
        const Row *row = &self->rows[key];
        term_t siblings = waiting + row->depth, children = siblings + 1;
        if (key > ROWS_AHEAD)
            prefetch(row[-ROWS_AHEAD].node, 0);
        ok = put_item(&parts, self, row, children)
            && PL_put_nil(children)
            && PL_put_integer(parts.key, key)
            && PL_put_integer(parts.parent, row->parent)
            && PL_put_integer(parts.last, row->last)
            && PL_cons_functor(parts.node, node_4, parts.key, parts.parent, parts.last, parts.item)
            && PL_cons_list(siblings, parts.node, siblings)
            && PL_unify_arg(key, table, parts.node)
            && (key % ROWS_BETWEEN_PAUSES || may_go_on(&parts, self));
    }
    return ok;
}

/* native_table(+Number, -Table) is det: the table of the Selection offered under that number. */
static foreign_t native_table(term_t number, term_t table)
{
    long wanted;
    if (!PL_get_long_ex(number, &wanted))
        return false;
    PyGILState_STATE lock = PyGILState_Ensure();
    PyObject *key = PyLong_FromLong(wanted);
    PyObject *found = key ? Py_XNewRef(PyDict_GetItem(offered, key)) : NULL;
    bool ok;
    if (found && Py_IS_TYPE(found, &selection_type)) {
        /* Nobody can change a private tree, so the parser may go on with the next batch. */
        PyThreadState *paused = ((Selection *)found)->private ? PyEval_SaveThread() : NULL;
        ok = unify_table((Selection *)found, table);
        if (paused)
            PyEval_RestoreThread(paused);
    } else {
        ok = key ? PL_existence_error("selection", number) : out_of_memory();
    }
    Py_XDECREF(found);
    Py_XDECREF(key);
    PyGILState_Release(lock);
    return ok;
}

/* The module */

static functor_t functor(const char *name, size_t arity)
{
    return PL_new_functor(PL_new_atom(name), arity);
}

/* The importing thread need not have a Prolog engine, and these calls crash without one. */
static bool define_predicate(void)
{
    if (PL_thread_attach_engine(NULL) < 0)
        return false;
    node_4 = functor("node", 4);
    element_3 = functor("element", 3);
    document_1 = functor("document", 1);
    text_1 = functor("text", 1);
    comment_1 = functor("comment", 1);
    instruction_2 = functor("instruction", 2);
    pair_2 = functor("-", 2);
    bool ok = PL_register_foreign_in_module("xml_native", "native_table", 2, native_table, 0);
    PL_thread_destroy_engine();
    return ok;
}

/* The process may run a Prolog of its own. */
static const char *misfit(void)
{
    if (PL_version_info(PL_VERSION_SYSTEM) / 100 != PLVERSION / 100)
        return "it was built for another release of SWI-Prolog";
    if (!PL_is_initialised(NULL, NULL))
        return "it is linked to another SWI-Prolog than the one that runs";
    return NULL;
}

PyMODINIT_FUNC PyInit__native(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_native", .m_size = -1};
    if (!import_lxml()
        || !(make_root = imported("xpath_frontend.model.nodes", "Root"))
        || !(make_text = imported("xpath_frontend.model.nodes", "Text"))
        || !(offered = PyDict_New()))
        return NULL;
    const char *reason = misfit();
    if (reason)
        return PyErr_Format(PyExc_ImportError, "%s", reason);

    if (!define_predicate())
        return PyErr_Format(PyExc_ImportError, "SWI-Prolog refuses its predicate");

    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddType(module, &selection_type) < 0
                   || PyModule_AddObjectRef(module, "offered", offered) < 0))
        Py_CLEAR(module);
    return module;
}
