Upgrade Vuestro plan para coger más espacial.
El acceso de necesidades de la aplicación al cámara para escanear documentos.
Un traslado envía una copia que el recipient no puede editar.
Cada persona tiene un cursor de un color diferente.
Uso el cámara para escanear recibos y documentos de papel.
 Te informaremos promptly si un incidente afecta vuestro dato.
Elimina "%s" permanentemente?
no hay ninguna licencia disponible.
Cualquiera con el enlace puede leer la nota.
Completó las tareas mueven hasta abajo de la lista.
Espectáculo más opciones
Los reembolsos normalmente toman entre 5 y 10 días laborables.
Una lima que es abierto en otro programa puede no sync.
Esta carpeta está leída-único.
La mesa de contenidos está generada de vuestro headings.
Algunos telefonea aplicaciones de fondo cercanas para salvar energía.
Los huéspedes son libres de cargo.
 Tienes que verificar vuestro ámbito primero.
Los colores de fondo no son imprimidos por default.
Normalmente respondemos dentro un día laborable.
Suspendió los miembros no pueden firmar en, pero su dato está mantenido.
Escoger qué carpetas a sync
Restaurar el default atajos
Troubleshooting Problemas comunes
No vendemos vuestro dato personal.
Añadir vuestro logotipo de empresa a compartió páginas.
Otro caso de la aplicación ya está corriendo.
Los apoyos de editor Markdown.
Por qué es el espacio de ventana?
Instala plugins sólo de fuentes que te confianza.
 Hemos actualizado nuestros plazos de servicio.
Arrastra limas a la ventana de navegador para  cargarles.
El tema del mensaje está utilizado como el título.
Cada persona tendría que tener una cuenta separada.
El disco es lleno.
Eliminando una etiqueta no elimina cualesquier notas.
Entonces habilitar el plugins uno por uno para encontrar la causa.
Dirigir vuestro equipo
Notas que te la marca como favoritas parecerá aquí.
La nota estuvo movida a <b>{libreta}</b>.
Nos envío las limas de registro
Reseña vuestro compartió enlaces y eliminar el viejo unos.
 Mantenemos copias de vuestras limas en varias ubicaciones.
El almacenamiento adicional está vendido en bloques de 100 GB.
Doble-tocar una nota para empezar que edita.
Es seguro de editar una base de datos dentro del sync carpeta?
 Puedes combinar varios filtros en uno buscan.
Prueba vuestras copias de seguridad de vez en cuando.
Encuentra y reemplazar texto
Edita a un anexo está salvado atrás a la nota.
Arrastrar el borde de una columna para cambiar su ancho.
Crear una libreta para cada tema.
Vuestro reloj puede asomar recordatorios y listas cortas.
Doble-clic una lima para descargarlo y abrirlo.
Vuestro administrador ha inutilizado esta característica.
Dejar la aplicación antes de que  copias la carpeta.
 Puedes pertenecer a varios workspaces.
Las limas recientes están listadas en la página de casa.
Adosó los documentos parecen al final de la nota.
El API deja 600 peticiones por minuto.
No, vuestras limas son disponibles incluso cuándo vuestro ordenador es fuera.
Una automatización puede mover notas cuándo  añades una etiqueta.
Conectar otros servicios
El editor viejo será retirado al final del año.
Inactive Las cuentas están eliminadas después de que dos años.
Las marcas de símbolo del reloj nota aquello tiene un recordatorio.
Las fotos están agrupadas por el mes en qué  estuvieron tomados.
El registro continúa cuándo la pantalla es fuera.
Las actualizaciones están descargadas en el de fondo y aplicados después de un retomar.
Una lista de nuestras proveedoras de servicio es disponible a petición.
El mapa asoma los sitios donde  creaste vuestras notas.
Una vez vuestras fotos están cargadas,  les puedes eliminar de vuestro teléfono.
Un icono azul indica que sync es en progreso.
El admin la consola es disponible sólo en la web.
El instalador no podría escribir a la carpeta seleccionada.
Clic la flecha luego a un derrumbamiento de dirigir a la sección.
La paleta de orden te das acceso rápido a cada acción.
Restaurando una versión vieja no borra el más nuevo unos.
La lima original no es modificada.
Profesores y nonprofit las organizaciones pagan precio medio.
Nunca pediremos vuestra contraseña por email.
El primer sync puede tomar varias horas si  tienes muchas limas.
Las libretas locales nunca son enviadas a nuestros servidores.
Prensa Ctrl+N para crear una nota.
Las notas con muchas imágenes toman más largas de abrir.
Para restaurar una copia de seguridad, primero cerrar todas las notas  abiertas.
La página de encuadres tiene un diseño nuevo.
La copia de chocar tiene el nombre del aparato en su título.
El micrófono está siendo utilizado por otra aplicación.
Ninguna versión anterior estuvo encontrada.
El nombre de lima contiene caracteres que no es dejado.
Vuestras preferencias están almacenadas por separado en cada aparato.
Puede  utilizo el servicio en otro país?
Cómo   descubro quién cargó una lima?
La documentación es en https://example.org/developers.
Mientras tanto, uso la aplicación web.
Si no eres seguro qué plan es bien para ti, inicio con el libre un.
La operación estuvo anulada por el usuario.
Prueba dividir él a varias notas más cortas.
Arrastrar una esquina a resize la imagen.
