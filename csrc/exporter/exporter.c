/* A base class that lets a Python class speak the buffer protocol before Python 3.12.
 *
 * A subclass defines _export(strided), which returns the object whose buffer is handed out.
 */
#define Py_LIMITED_API 0x030A0000
#include <Python.h>

/* The limited API names these from 3.11 on. Their values are the same in 3.10. */
enum { SLOT_GETBUFFER = 1, WANTS_STRIDES = 0x10 };
typedef int (*buffer_getter)(PyObject *, void *, int);

static int get_buffer(PyObject *self, void *view, int flags)
{
    PyObject *strided = flags & WANTS_STRIDES ? Py_True : Py_False;
    PyObject *source = PyObject_CallMethod(self, "_export", "O", strided);
    if (!source)
        return -1;
    /* PyObject_GetBuffer is not in the stable ABI of 3.10. */
    buffer_getter get = (buffer_getter)PyType_GetSlot(Py_TYPE(source), SLOT_GETBUFFER);
    if (!get)
        PyErr_SetString(PyExc_TypeError, "_export must return a buffer");
    int result = get ? get(source, view, flags) : -1;
    Py_DECREF(source);
    return result;
}

static PyType_Slot slots[] = {{SLOT_GETBUFFER, (void *)get_buffer}, {0, NULL}};

static PyType_Spec spec = {
    .name = "v4lkit._native._exporter.Exporter",
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .slots = slots,
};

static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT, .m_name = "_exporter"};

__attribute__((visibility("default"))) PyObject *PyInit__exporter(void)
{
    PyObject *module = PyModule_Create(&definition);
    PyObject *type = module ? PyType_FromSpec(&spec) : NULL;
    if (!type || PyModule_AddObject(module, "Exporter", type) < 0) {
        Py_XDECREF(type);
        Py_XDECREF(module);
        return NULL;
    }
    return module;
}
